"""Random numbers with an address: draw k of a stream depends on the stream's key and on k alone.

The generator is SplitMix64 (Steele, Lea and Flood, 2014) used as a counter. Times are whole ticks, so that
sums are exact and the simulators agree on every tie, whatever order they add in.
"""

import math

import numpy as np

from bapray.engines.kernels.jit import kernel, routine, step
from bapray.engines.kernels.llvm import bits_of, from_bits
from bapray.numerics.arrays import Floats, Records

SERVICE, ARRIVAL, UPTIME, REPAIR, REWORK, ROUTE, SETUP, LOT = range(8)  # purposes of streams
(
    EXPONENTIAL,
    ERLANG,
    GAMMA,
    LOGNORMAL,
    NORMAL,
    UNIFORM,
    TRIANGULAR,
    WEIBULL,
    POISSON,
    FIXED,
    EMPIRICAL,
) = range(11)
LONGEST = 2**52  # ticks

LAW = np.dtype(
    # `first` and `count` locate an empirical table.
    [(name, "i8") for name in ("kind", "first", "count")]
    + [(name, "f8") for name in ("a", "b", "c", "shift", "scale", "cap")]
)

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
LOG_SERIES = tuple(2 / power for power in range(17, 0, -2))
_LN2 = math.log(2)


@step
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * MIXERS[0]
    bits = (bits ^ (bits >> np.uint64(27))) * MIXERS[1]
    return bits ^ (bits >> np.uint64(31))


@step
def _random_bits(key: int, index: int) -> int:
    return np.int64(_mix(np.uint64(key) + np.uint64(index + 1) * GOLDEN))  # type: ignore[return-value]


@step
def stream_key(seed: int, replication: int, station: int, purpose: int, machine: int) -> int:
    return _random_bits(
        _random_bits(_random_bits(_random_bits(seed, 0), replication), station),
        8 * machine + purpose,
    )


@kernel
def key_of_stream(seed: int, replication: int, station: int, purpose: int, machine: int) -> int:
    """`stream_key`, for Python to call."""
    return stream_key(seed, replication, station, purpose, machine)


@step
def uniform(key: int, index: int) -> float:
    """In (0, 1), both ends excluded."""
    mantissa = _random_bits(key, index) & (2**52 - 1)
    return float(from_bits(mantissa | 0x3FF0000000000000) - (1 - 2.0**-53))


@step
def _log(number: float) -> float:
    """The logarithm to 1e-15 in plain arithmetic, which vectorises and is the same on every CPU."""
    exponent = (bits_of(number) - SQRT_HALF_BITS) >> 52
    mantissa = from_bits(bits_of(number) - (exponent << 52))
    ratio = (mantissa - 1) / (mantissa + 1)
    square = ratio * ratio
    series = 0.0
    for coefficient in LOG_SERIES:
        series = series * square + coefficient
    return float(np.int32(exponent) * _LN2 + series * ratio)


@step
def _normal(key: int, index: int) -> float:
    return math.sqrt(-2 * _log(uniform(key, index))) * math.cos(
        2 * math.pi * uniform(key, index + 1)
    )


@routine
def _gamma(shape: float, key: int) -> float:
    """Marsaglia and Tsang (2000)."""
    boost = uniform(key, 0) ** (1 / shape) if shape < 1 else 1.0
    mode = shape + (2 / 3 if shape < 1 else -1 / 3)
    index = 1
    while True:
        normal = _normal(key, index)
        cube = (1 + normal / math.sqrt(9 * mode)) ** 3
        if cube > 0 and _log(uniform(key, index + 2)) < normal**2 / 2 + mode * (
            1 - cube + _log(cube)
        ):
            return float(mode * cube * boost)
        index += 3


@routine
def _poisson(mean: float, key: int) -> float:
    """Large means are cut down by gamma jumps (Ahrens and Dieter, 1974), the rest is done by inversion."""
    count, index = 0.0, 1
    while mean > 200:
        jump = np.floor(mean - 10 * math.sqrt(mean))  # overshoots less often than once in 1e20
        mean -= _gamma(jump, _random_bits(key, index))
        count += jump
        index += 1
    left, mass, extra = uniform(key, 0), math.exp(-mean), 0
    while left > mass > 0:
        left -= mass
        extra += 1
        mass *= mean / extra
    return count + extra


@step
def _erlang(phases: int, key: int, index: int) -> float:
    product = 1.0
    for phase in range(phases):
        product *= uniform(key, index * phases + phase)
    return -_log(product)


@step
def _triangular(low: float, mode: float, high: float, share: float) -> float:
    if share * (high - low) < mode - low:
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


@step
def _empirical(table: Floats, first: int, count: int, share: float) -> float:
    low, high = first, first + count - 1
    while low < high:
        middle = (low + high) // 2
        if table[middle, 1] < share:
            low = middle + 1
        else:
            high = middle
    return float(table[low, 0])


@step
def _variate(law: Records, table: Floats, key: int, index: int) -> float:
    value: float = law.a
    if law.kind == EXPONENTIAL:
        value = -law.a * _log(uniform(key, index))
    elif law.kind == ERLANG:
        value = law.b * _erlang(int(law.a), key, index)
    elif law.kind == GAMMA:
        value = law.b * _gamma(law.a, _random_bits(key, index))
    elif law.kind == LOGNORMAL:
        value = math.exp(law.a + law.b * _normal(key, 2 * index))
    elif law.kind == NORMAL:
        value = max(0.0, law.a + law.b * _normal(key, 2 * index))
    elif law.kind == UNIFORM:
        value = law.a + (law.c - law.a) * uniform(key, index)
    elif law.kind == TRIANGULAR:
        value = _triangular(law.a, law.b, law.c, uniform(key, index))
    elif law.kind == WEIBULL:
        value = law.b * (-_log(uniform(key, index))) ** (1 / law.a)
    elif law.kind == POISSON:
        value = _poisson(law.a, _random_bits(key, index))
    elif law.kind == EMPIRICAL:
        value = _empirical(table, law.first, law.count, uniform(key, index))
    return value


@routine
def draw(law: Records, table: Floats, key: int, index: int) -> int:
    time = law.shift + law.scale * _variate(law, table, key, index)
    return int((time if time < law.cap else law.cap) + 0.5)


@kernel
def fill_uniforms(key: int, start: int, shares: Floats) -> None:
    for index in range(len(shares)):
        shares[index] = uniform(key, start + index)
