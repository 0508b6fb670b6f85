"""From a range in `vary` to each station's steps, and the number of steps that they share."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from bapray.errors import FieldError
from bapray.model.base import percentage
from bapray.model.domains import Steps, as_text, exactly, is_number
from bapray.model.times import at
from bapray.model.units import Dimension, TimeUnit, amount, factor, quantity
from bapray.search.choice import TODAY, Choice

MAX_STEPS = 1_000_000
_FINEST_FRACTION = 10**7
# For any other value, 50% could be taken for half of today's.
SHARES = ("scrap", "rework", "scale", "cv", "share")
_MAY_BE_ZERO = (
    "scrap",
    "rework",
    "buffer",
    "shift",
    "min",
    "low",
    "mode",
    "transit",
    "return_time",
)


class Shared(NamedTuple):
    """The steps that a group of values takes in all, each from its own start."""

    steps: int
    is_exact: bool  # otherwise it is the most
    is_downward: bool = False  # they start at their highest


def unit_size(choice: Choice, unit: TimeUnit | None) -> Fraction:
    """Of the unit that a choice is written in, in the model's."""
    first = choice.first_quantity
    return factor(first.unit, unit, first.dimension) if first and unit else Fraction(1)


class Range:
    """Its errors' paths start at the entry of `vary`."""

    def __init__(
        self, choice: Choice, last_key: str, dimension: Dimension | None, unit: TimeUnit | None
    ) -> None:
        self._choice, self._is_share = choice, last_key in SHARES
        self._dimension, self._unit = dimension, unit
        self._may_be_zero = last_key in _MAY_BE_ZERO
        step, self._add = self._number("step"), self._number("add")
        self._step = unit_size(choice, unit) if step is None else step
        if self._step <= 0:
            raise FieldError(("step",), "make it greater than 0")

    def _number(self, key: str, today: Fraction | None = None) -> Fraction | None:
        given = getattr(self._choice, key)
        if given is None or given == TODAY:
            return given and today
        if not isinstance(given, str):
            return exactly(given) * unit_size(self._choice, self._unit)
        if written := quantity(given):
            with at(key):
                return amount(written, self._dimension, self._unit)
        if not self._is_share:
            mend = "write the value itself, or vary the time's `scale`"
            raise FieldError((key,), f"a percentage is for {', '.join(SHARES)}; {mend}")
        share = exactly(percentage(given.removeprefix("-")) or 0)
        return -share if given.startswith("-") else share

    def read(self, todays: dict[str, Any]) -> tuple[list[Steps], Shared | None]:
        """`todays` holds the values as they are written, by their labels."""
        if self._add is not None:
            return self._around_today(todays, self._add)
        ends = [self._ends(label, today) for label, today in todays.items()]
        is_downward = self._choice.max == TODAY
        if any(low > high for low, high in ends if high is not None):
            ends = self._kept_at_today(ends)
        key = "max_total" if self._choice.total is None else "total"
        if (total := self._number(key)) is None:
            return [
                self._between(low, low if high is None else high, is_downward) for low, high in ends
            ], None
        spare = total - sum(low for low, _ in ends)
        if spare < 0:
            problem = f"the minimums add up to {self._text(total - spare)}; raise the total or lower `min`"
            raise FieldError((key,), problem)
        reachable = [(low, low + spare if high is None else high) for low, high in ends]
        steps = [self._between(low, min(high, low + spare), False, True) for low, high in reachable]
        return steps, self._shared(key, spare, steps)

    def _today(self, label: str, today: Any, key: str) -> Fraction:
        if not is_number(today):
            now = "is not given" if today is None else f"is {as_text(today):.40}"
            raise FieldError(
                (key,), f"needs today's value, but {label} {now}; give `min` and `max` as numbers"
            )
        # 55 s is no decimal number of minutes, but the steps must still lead to it.
        simplest = exactly(today).limit_denominator(_FINEST_FRACTION)
        is_converted = self._choice.first_quantity and math.isclose(simplest, today, rel_tol=1e-11)
        return simplest if is_converted else exactly(today)

    def _ends(self, label: str, today: Any) -> tuple[Fraction, Fraction | None]:
        relative = [key for key in ("min", "max") if getattr(self._choice, key) == TODAY]
        now = self._today(label, today, relative[0]) if relative else None
        return self._number("min", now) or Fraction(0), self._number("max", now)

    def _kept_at_today(self, ends: list[tuple[Fraction, Any]]) -> list[tuple[Fraction, Any]]:
        """A station that lies beyond the other end already stays as it is, if any other can move."""
        is_relative = TODAY in (self._choice.min, self._choice.max)
        if not is_relative or all(low > high for low, high in ends):
            low, high = ends[0]
            raise FieldError(
                ("max",), f"{self._text(high)} is below `min`, {self._text(low)}; widen the range"
            )
        if self._choice.min == TODAY:
            return [(low, max(low, high)) for low, high in ends]
        return [(min(low, high), high) for low, high in ends]

    def _around_today(self, todays: dict[str, Any], add: Fraction) -> tuple[list[Steps], Shared]:
        steps = []
        for label, today in todays.items():
            now = self._today(label, today, "add")
            low, high = sorted([now, now + add])
            floor, ceiling = self._number("min", now), self._number("max", now)
            low = min(max(low, self._lowest_step(now) if floor is None else floor), now)
            high = high if ceiling is None else max(min(high, ceiling), now)
            steps.append(self._between(low, high, add < 0, True))
        return steps, self._shared("add", abs(add), steps)._replace(is_downward=add < 0)

    def _lowest_step(self, today: Fraction) -> Fraction:
        """The least that a value can become in steps down from today's."""
        rest = today % self._step
        return rest if rest or self._may_be_zero else self._step

    def _between(
        self, low: Fraction, high: Fraction, from_top: bool, may_fall_short: bool = False
    ) -> Steps:
        strides, rest = divmod(high - low, self._step)
        if rest and self._choice.step is None and not may_fall_short:
            example = Fraction(f"{float((high - low) / self._step) / 10:.1g}") * self._step
            problem = f"steps of {self._text(self._step)} do not lead from {self._text(low)} to {self._text(high)}"
            raise FieldError(
                ("step",), f"missing, and {problem}; give one, such as {self._text(example)}"
            )
        has_own_ends = TODAY not in (self._choice.min, self._choice.max) and not may_fall_short
        if rest and not strides and has_own_ends:
            problem = f"is wider than the range from {self._text(low)} to {self._text(high)}"
            raise FieldError(("step",), f"{problem}; take a smaller one")
        if strides > MAX_STEPS:
            problem = f"makes {float(strides):.3g} steps, and the limit is {MAX_STEPS:,}"
            raise FieldError(("step",), f"{problem}; take a larger step or a narrower range")
        return Steps(low + rest * from_top, self._step, strides + 1)

    def _shared(self, key: str, spare: Fraction, steps: list[Steps]) -> Shared:
        wanted, room = spare / self._step, sum(each.count - 1 for each in steps)
        if key == "max_total":
            return Shared(min(math.floor(wanted), room), False)
        leaves = f"leaves {self._text(spare)} to share out"
        if wanted.denominator > 1:
            problem = f"{leaves}, which is no multiple of the step, {self._text(self._step)}"
            raise FieldError((key,), f"{problem}; change it or `step`")
        if wanted > room:
            problem = f"{leaves}, but the range has room for {self._text(room * self._step)}"
            raise FieldError((key,), f"{problem}; change it, or widen the range")
        return Shared(int(wanted), True)

    def _text(self, number: Fraction) -> str:
        if (first := self._choice.first_quantity) is None:
            return f"{float(number):,.12g}"
        symbol = f"/{first.unit}" if first.dimension == "rate" else f" {first.unit}"
        return f"{float(number / unit_size(self._choice, self._unit)):,.12g}{symbol}"
