"""One station: its machines, the buffer in front of them, and where its parts go."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from bapray.errors import FieldError
from bapray.model.base import (
    MAX_BUFFER,
    MAX_MACHINES,
    AnyCase,
    Frozen,
    Name,
    NonNegative,
    Share,
    Whole,
    keyword,
)
from bapray.model.distribution import Distribution
from bapray.model.problems import field_errors

EXIT = "exit"
OUT = -1  # the target of a route that leaves the network
MAIN = "main"  # the input of an assembly that its unnamed predecessors share
MAX_STOPS = 50  # kinds, at one station
MAX_PARTS = 100_000  # on one machine at a time
Parts = Annotated[Whole, Field(ge=1, le=MAX_PARTS)]
Places = Annotated[Whole, Field(ge=0, le=MAX_BUFFER)]
_PLACES: TypeAdapter[int] = TypeAdapter(Places)
_NAME: TypeAdapter[str] = TypeAdapter(Name)
_NAMES: TypeAdapter[tuple[str, ...]] = TypeAdapter(Annotated[tuple[Name, ...], Field(min_length=1)])
_PARTS: TypeAdapter[int] = TypeAdapter(Parts)
_TIME: TypeAdapter[float] = TypeAdapter(NonNegative)
_SHARES: TypeAdapter[dict[str, float]] = TypeAdapter(dict[Name, Share])


class Failure(Frozen):
    """How each machine of a station breaks down. Its work is suspended, and resumes after the repair.

    Example:
        >>> Failure(uptime={"dist": "exponential", "mean": 120}, repair=5).repair.moments().mean
        5.0
    """

    uptime: Distribution
    """Time between failures; on the `cycles` clock, a number of operations."""
    repair: Distribution
    """Time to repair."""
    clock: Annotated[Literal["busy", "calendar", "cycles"], AnyCase] = "busy"
    """What ages a machine: working time (`busy`), all time (`calendar`), or operations (`cycles`)."""
    crew: Name | None = None
    """One of the model's `crews`. The repair waits for one of its people."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.clock == "cycles" and self.uptime.unit:
            raise FieldError(("uptime",), "counts operations on this clock; leave out the unit")
        return self


_STOPS: TypeAdapter[tuple[Failure, ...]] = TypeAdapter(
    Annotated[tuple[Failure, ...], Field(max_length=MAX_STOPS)]
)


def _places(value: Any) -> int | str:
    if keyword(value) == "unlimited":
        return "unlimited"
    try:
        return _PLACES.validate_python(value)
    except ValueError:
        raise ValueError(
            f"write a whole number from 0 to {MAX_BUFFER:,} or `unlimited`, not {value!r:.40}"
        ) from None


def _one_or_by_input(value: Any, read: Callable[[Any], Any]) -> Any:
    if not isinstance(value, dict):
        return read(value)
    by_input = {}
    for key, item in value.items():
        name = MAIN if keyword(key) == MAIN else _NAME.validate_python(key)
        try:
            by_input[name] = read(item)
        except ValidationError as error:
            raise FieldError((name,), field_errors(error)[0].problem) from None
        except ValueError as error:
            raise FieldError((name,), str(error)) from None
    if not by_input:
        raise ValueError("write a number, or at least one input's name with its number")
    return by_input


class Station(Frozen):
    """Identical parallel machines behind one first-in, first-out buffer.

    A finished part stays on its machine until the next station has room.

    Example:
        >>> mill = Station(name="mill", service={"dist": "gamma", "mean": 2, "cv": 0.3}, scrap="2%")
        >>> mill.replace(servers=2, buffer=5).servers
        2
    """

    name: Name
    """Any text but `exit`."""
    service: Distribution
    """Time of one operation on one machine."""
    servers: Annotated[Whole, Field(ge=1, le=MAX_MACHINES)] = 1
    """How many machines there are."""
    buffer: Places | Literal["unlimited"] | dict[Name, Places | Literal["unlimited"]] = 0
    """Waiting places in front of the station, machines not counted; or `unlimited`. Where `needs`
    names inputs, one number for each or a mapping."""
    arrivals: Distribution | Literal["unlimited"] | None = None
    """Time between parts from outside; one that finds the station full is lost. Without it, a
    station that no other feeds never lacks parts."""
    failure: Failure | tuple[Failure, ...] | None = None
    """How its machines break down, if they do. In a list, each kind of stop has its own clock."""
    rework: Annotated[Share, Field(le=0.99)] = 0.0
    """Chance that an operation is repeated in place."""
    scrap: Annotated[Share, Field(lt=1)] = 0.0
    """Chance that a finished part is removed."""
    next: Name | dict[Name, Share] | tuple[Name, ...] | None = None
    """A station, `exit`, shares of several, or a list to choose from by `route`. Leave it out
    everywhere for a series line."""
    buffer_cost: NonNegative = 0.0
    """Of one place, for the metric `cost`."""
    server_cost: NonNegative = 0.0
    """Of one machine."""
    route: Annotated[Literal["first_free", "shortest_queue", "in_turn"], AnyCase] = "first_free"
    """Which station of a `next` list gets a part: the first with room, the one with the fewest parts
    waiting, or each in turn."""
    transit: NonNegative | dict[Name, NonNegative] = 0.0
    """Makes the buffer an accumulating conveyor: a part holds a place for at least so long."""
    transit_per_place: NonNegative | dict[Name, NonNegative] = 0.0
    """Added to `transit` for each place, so that a longer buffer is a slower one."""
    needs: Parts | dict[Name, Parts] = 1
    """How many parts one operation turns into one. A mapping gives each named predecessor a buffer of
    its own; the others share the input `main`, of which one part is needed."""
    batch: Parts = 1
    """How many parts one operation works on at once. They stay separate."""
    operator: Name | None = None
    """One of the model's `crews`. Each operation, with its set-up, waits for one of its people."""
    by_product: dict[Name, Distribution] = Field(default_factory=dict)
    """Times that replace `service` for some of the model's `products`."""
    setup: Distribution | None = None
    """Paid before an operation whose product differs from the machine's last."""
    shift: Name | None = None
    """One of the model's `shifts`. Outside its hours the station stands still."""

    # These pick the branch of a union themselves, so that an error speaks of that branch alone.
    @field_validator("buffer", mode="wrap")
    @classmethod
    def _read_buffer(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        return _one_or_by_input(value, _places)

    @field_validator("needs", mode="wrap")
    @classmethod
    def _read_needs(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        return _one_or_by_input(value, _PARTS.validate_python)

    @field_validator("transit", "transit_per_place", mode="wrap")
    @classmethod
    def _read_transit(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(value, Distribution) or (isinstance(value, dict) and "dist" in value):
            raise ValueError("a conveyor takes a fixed time; write its mean, as in `90 s`")
        return _one_or_by_input(value, _TIME.validate_python)

    @field_validator("failure", mode="wrap")
    @classmethod
    def _read_failure(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        if not isinstance(value, list | tuple):
            return None if value is None else Failure.model_validate(value)
        stops = _STOPS.validate_python(value)
        return stops if len(stops) > 1 else next(iter(stops), None)

    @field_validator("arrivals", mode="wrap")
    @classmethod
    def _read_arrivals(
        cls, value: Any, _: ValidatorFunctionWrapHandler
    ) -> Distribution | str | None:
        if value is None:
            return None
        return "unlimited" if keyword(value) == "unlimited" else Distribution.model_validate(value)

    @field_validator("next", mode="wrap")
    @classmethod
    def _read_next(cls, value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(value, list | tuple):
            names = _NAMES.validate_python(value)
            if len(set(names)) < len(names):
                raise ValueError(f"{max(names, key=names.count)!r} is listed twice; keep one")
            if len(names) > 1 and EXIT in map(keyword, names):
                raise ValueError("a list chooses among stations; for `exit`, give each a share")
            return names if len(names) > 1 else names[0]
        if not isinstance(value, dict):
            return None if value is None else _NAME.validate_python(value)
        shares = _SHARES.validate_python(value)
        if not math.isclose(total := sum(shares.values()), 1, abs_tol=1e-5):
            raise ValueError(
                f"the shares add up to {total:.6g}; make them add up to 1 (`exit` takes one too)"
            )
        return shares

    @model_validator(mode="after")
    def _check(self) -> Self:
        if keyword(self.name) == EXIT:
            raise FieldError(
                ("name",), "`exit` is the way out of the line; give the station another name"
            )
        if self.route != "first_free" and not isinstance(self.next, tuple):
            raise FieldError(("route",), "chooses among a list; write `next: [one, other]`")
        needs = self.needs.values() if isinstance(self.needs, dict) else [self.needs]
        if self.batch * sum(needs) > MAX_PARTS:
            raise FieldError(
                ("batch",), f"with `needs`, that is over {MAX_PARTS:,} parts; use fewer"
            )
        return self

    @property
    def stops(self) -> tuple[Failure, ...]:
        """Its kinds of failure, however they were written."""
        return (self.failure,) if isinstance(self.failure, Failure) else self.failure or ()

    def work(self) -> float:
        """Mean working time of one operation by `service`, rework included."""
        return self.service.moments().mean / (1 - self.rework)

    def occupancy(self) -> float:
        """Mean time for which such an operation takes up a machine, repairs included."""
        return self.with_repairs(self.work(), 0)

    def with_repairs(self, work: float, setup: float) -> float:
        """Likewise for any mean times. A stop on the calendar clock halts all else, so it comes last."""
        time = work + setup
        for stop in sorted(self.stops, key=lambda stop: stop.clock == "calendar"):
            wear = {"busy": work, "cycles": 1 / (1 - self.rework), "calendar": time}[stop.clock]
            time += wear * stop.repair.moments().mean / stop.uptime.moments().mean
        return time
