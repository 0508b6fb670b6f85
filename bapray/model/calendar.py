"""With shifts, only a run of whole periods meets each hour equally often."""

import math
from fractions import Fraction

from bapray.model.network import Model

_MOST_REPEATS = (
    60  # of the longest period; shifts that meet again only later are as good as unrelated
)
_ROUNDING = 1e-9


def common_period(model: Model) -> float:
    """After which all shifts in use repeat together; 0 without any."""
    used = [model.shifts[station.shift] for station in model.stations if station.shift]
    periods = {shift.period for shift in used if shift.open_share < 1}
    if not periods:
        return 0.0
    longest = max(periods)
    ratios = [Fraction(longest / period).limit_denominator(10**6) for period in periods]
    repeats = math.lcm(*(ratio.denominator for ratio in ratios))
    return longest * (repeats if repeats <= _MOST_REPEATS else 1)


def in_whole_periods(time: float, model: Model) -> float:
    """Rounded up."""
    period = common_period(model)
    return math.ceil(time / period - _ROUNDING) * period if period else time
