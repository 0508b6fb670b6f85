"""What stations share: loops of pallets, products and shifts."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, PrivateAttr, model_validator

from bapray.errors import FieldError
from bapray.model.base import MAX_BUFFER, Frozen, Name, NonNegative, Positive, Share, Whole
from bapray.model.times import Held

Count = Annotated[Whole, Field(ge=1, le=MAX_BUFFER)]
MAX_KINDS = 200  # of crews, of loops, of products and of shifts
_MOST_WINDOWS = 1_000
_ROUNDING = 1e-12


class Loop(Frozen):
    """Pallets, carriers or cards that go round. A part holds one from `from` to `to`."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    count: Count
    """How many there are."""
    from_: Name = Field(alias="from")
    """The station at which a part takes one, as it starts. Without one, that station is starved."""
    to: Name
    """The station that a part frees it by leaving. A scrapped part frees it at once."""
    return_time: NonNegative = 0.0
    """Time for the way back."""
    places: Count | None = None
    """On the return track. When it is full, `to` is blocked. Default: room for all."""

    _held: Held = PrivateAttr(default=Held())


class Product(Frozen):
    """One of the kinds of part that a line makes."""

    share: Annotated[Share, Field(gt=0)]
    """Of all parts that are released."""
    lot: Count = 1
    """How many are released in a row."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        return {"share": value} if isinstance(value, str | int | float) else value


class Shift(Frozen):
    """Working hours that repeat."""

    period: Positive
    """After which they repeat, such as 24 h or 7 d."""
    open: Annotated[tuple[tuple[NonNegative, NonNegative], ...], Field(max_length=_MOST_WINDOWS)]
    """Pairs of a start and an end, as in [[6 h, 14 h], [22 h, 6 h]]. One may run into the next period."""

    _held: Held = PrivateAttr(default=Held())

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if isinstance(value, dict) and isinstance(pairs := value.get("open"), list | tuple):
            for index, pair in enumerate(pairs):
                if not isinstance(pair, list | tuple) or len(pair) != 2:
                    mend = "write pairs of a start and an end, as in [[6 h, 14 h]]"
                    raise FieldError(("open", index), mend)
        return value

    @model_validator(mode="after")
    def _check(self) -> Self:
        longest = self.period * (1 + _ROUNDING)
        for index, (start, end) in enumerate(self.open):
            if start > longest or end - start > longest:
                mend = "check the units, or raise `period`"
                raise FieldError(("open", index), f"does not fit into the period; {mend}")
        if self.open_share < 1e-6:
            mend = "give it hours that end after they start, as in [[6 h, 14 h]]"
            raise FieldError(("open",), f"the shift is never open; {mend}")
        return self

    @property
    def windows(self) -> list[tuple[float, float]]:
        """The open hours within one period, in order and without overlaps."""
        pieces = []
        for start, end in self.open:
            end += self.period * (end < start)
            pieces += [(start, min(end, self.period)), (0.0, end - self.period)]
        merged: list[tuple[float, float]] = []
        for start, end in sorted(piece for piece in pieces if piece[1] > piece[0]):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            else:
                merged.append((start, end))
        return merged

    @property
    def longest_pause(self) -> float:
        starts, ends = zip(*self.windows, strict=True)
        reopenings = [*starts[1:], starts[0] + self.period]
        return float(max(start - end for start, end in zip(reopenings, ends, strict=True)))

    @property
    def open_share(self) -> float:
        return sum(end - start for start, end in self.windows) / self.period
