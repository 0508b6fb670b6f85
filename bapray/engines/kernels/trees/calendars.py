"""Stops on the calendar clock. All designs meet the same ones, each at its own point of the work."""

from bapray.engines.kernels.jit import routine, step
from bapray.engines.kernels.lanes import Lanes, in_lane, lane_bits, lowest_lane, with_lane
from bapray.engines.kernels.plant import CALENDAR
from bapray.engines.kernels.works.chance import next_repair, next_uptime
from bapray.engines.kernels.works.layout import Works
from bapray.numerics.arrays import Ints, Records

_NO_MORE = 2**62


@routine
def list_outages(works: Works, stops: Records, outages: Ints) -> bool:
    """Of one machine's stops, in the order of their starts. False if they are more than there is room for."""
    for row in range(len(outages)):
        soonest, start = -1, works.horizon + 1
        for number in range(len(stops)):
            if stops[number].clock == CALENDAR and stops[number].life < start:
                soonest, start = number, stops[number].life
        if soonest < 0:
            outages[row, 0] = outages[row, 1] = _NO_MORE
            return True
        stop = stops[soonest]
        outages[row, 0], outages[row, 1] = start, start + next_repair(works, stop)
        stop.life = outages[row, 1] + next_uptime(works, stop)
    return False


@step
def finish_between_outages(outages: Ints, times: Records, start: Lanes, time: int) -> Lanes:
    """All lanes are tested, and the few that are struck are mended one by one."""
    finish = start + time
    struck = lane_bits(finish > times.due) if time > 0 else 0
    while struck:
        lane = lowest_lane(struck)
        now, rest, row = in_lane(start, lane), time, in_lane(times.outage, lane)
        while outages[row, 0] < min(now + rest, _NO_MORE):
            if outages[row, 1] > now:
                rest -= max(outages[row, 0] - now, 0)
                now = outages[row, 1]
            row += 1
        finish = with_lane(finish, lane, now + rest)
        times.outage = with_lane(times.outage, lane, row)
        times.due = with_lane(times.due, lane, outages[row, 0])
        struck &= struck - 1
    return finish
