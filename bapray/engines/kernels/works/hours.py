"""Shifts. A station counts its work, repairs, calendar and conveyors in open hours alone."""

from bapray.engines.kernels.jit import routine, step
from bapray.engines.kernels.plant import NEVER
from bapray.engines.kernels.works.layout import NONE, Works
from bapray.numerics.arrays import Ints, Records


@routine
def _open_time(shift: Records, windows: Ints, now: int) -> int:
    rest = now % shift.period
    time: int = now // shift.period * shift.per_period
    for row in range(shift.first_window, shift.first_window + shift.windows):
        time += min(max(rest, windows[row, 0]), windows[row, 1]) - windows[row, 0]
    return time


@routine
def _next_window(shift: Records, windows: Ints, now: int) -> tuple[int, int]:
    midnight = now - now % shift.period
    for row in range(shift.first_window, shift.first_window + shift.windows):
        if midnight + windows[row, 1] > now:
            return max(midnight + windows[row, 0], now), midnight + windows[row, 1]
    midnight += shift.period
    return midnight + windows[shift.first_window, 0], midnight + windows[shift.first_window, 1]


@routine
def _after(shift: Records, windows: Ints, now: int, time: int) -> int:
    periods = max(time - 1, 0) // shift.per_period
    if periods > NEVER // shift.period:
        return NEVER
    now, time = now + periods * shift.period, time - periods * shift.per_period
    while time:
        opens, closes = _next_window(shift, windows, now)
        now = min(opens + time, closes)
        time -= now - opens
    return now


@step
def open_time(works: Works, shift: int, now: int) -> int:
    return now if shift == NONE else _open_time(works.shifts[shift], works.windows, now)


@step
def after(works: Works, shift: int, now: int, time: int) -> int:
    return now + time if shift == NONE else _after(works.shifts[shift], works.windows, now, time)


@step
def window(works: Works, shift: int, now: int) -> tuple[int, int]:
    """When it is next open, which may be now, and when it then closes."""
    if shift == NONE:
        return now, NEVER
    opens, closes = _next_window(works.shifts[shift], works.windows, now)
    reopens, closes_again = _next_window(works.shifts[shift], works.windows, closes)
    return opens, closes_again if reopens == closes else closes
