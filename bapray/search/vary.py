"""From a job's `vary` to its decisions. Whatever could not be built is refused here, naming the key."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations, islice, product
from typing import Any, NamedTuple

from pydantic import ValidationError

from bapray.errors import FieldError, suggest
from bapray.model.base import MAX_BUFFER, keyword, percentage
from bapray.model.decisions import (
    Chosen,
    Decision,
    Price,
    first_problem,
    refusal,
    with_values,
)
from bapray.model.distribution import Distribution
from bapray.model.domains import Counts, Options, Steps, as_text, is_number
from bapray.model.network import Model
from bapray.model.paths import (
    Path,
    Place,
    buffer_at,
    changed_station,
    dimension_at,
    in_models_unit,
    mend_for_a_mean,
    value_at,
)
from bapray.model.station import Station
from bapray.model.times import at
from bapray.search.choice import TODAY, Choice
from bapray.search.ranges import SHARES, Range, Shared, unit_size

_NOT_DECIDED = ("name", "buffer_cost", "server_cost")
_CHECKED_BY_THE_MODEL = (
    "next",
    "needs",
    "batch",
    "operator",
    "shift",
    "transit",
    "transit_per_place",
    "loops",
)
# Combinations that are tried ahead; one beyond them is refused when it comes up.
_MOST_CORNERS = 1_024


class Ladder(NamedTuple):
    """A decision's entries in the order that a search steps through them."""

    decision: Decision
    rungs: Sequence[int]
    rises: bool  # a later rung makes a stronger station, as more places or machines do

    @property
    def counts_machines(self) -> bool:
        """Whether its gene is a station's number of machines."""
        return self.decision.kind == "servers" and self.decision.key is None

    @property
    def telling_rungs(self) -> Sequence[int]:
        """If these are valid, all are."""
        if isinstance(self.rungs, range) and len(self.rungs) > 3:
            return [self.rungs[0], self.rungs[1], self.rungs[-1]]
        return self.rungs


class Family(NamedTuple):
    """The decisions of one key."""

    key: str
    ladders: list[Ladder]
    shared: Shared | None


def read_vary(model: Model, vary: Mapping[str, Choice]) -> list[Family]:
    families = []
    for key, choice in vary.items():
        with _under(key):
            families.append(_read(model, key, choice))
    _check_together(model, [ladder for family in families for ladder in family.ladders])
    return families


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except FieldError as error:
        is_whole = error.path[:1] == ("search",)
        raise FieldError(
            error.path if is_whole else ("search", "vary", key, *error.path), error.problem
        ) from None


def _read(model: Model, key: str, choice: Choice) -> Family:
    path, decisions = Path.read(key, model), []
    for place in _places(model, path, choice):
        today, label = value_at(place.owner(model), place.keys), place.path(model)
        if place.station is not None and place.keys == path.keys:
            label = f"{model.names[place.station]}.{path.rest}"
        decisions.append(Decision(place, place.path(model), label, Counts(), today, key=key))
    if choice.values is not None:
        return Family(key, [_of_options(model, decision, choice) for decision in decisions], None)
    dimensions = {dimension_at(model, decision.place) for decision in decisions}
    dimension = dimensions.pop() if len(dimensions) == 1 else None
    todays = {each.label: each.today for each in decisions}
    steps, shared = Range(choice, decisions[0].place.field, dimension, model.time_unit).read(todays)
    ladders = [
        _of_range(model, *pair, choice, shared) for pair in zip(decisions, steps, strict=True)
    ]
    return Family(key, ladders, shared)


def _places(model: Model, path: Path, choice: Choice) -> list[Place]:
    if path.keys[0] in _NOT_DECIDED:
        raise FieldError((), "makes no difference to how the line runs; leave it out")
    if not (places := path.places(model)):
        raise FieldError((), f"the model has no such value; {path.mend(model)}")
    if choice.stations is not None:
        places = _at_stations(model, path, places, choice.stations)
    elif mend := path.passed_over(model):
        raise FieldError((), f"{mend}, and give this key its `stations`")
    for place in places:
        if mend := mend_for_a_mean(model, place):
            raise FieldError((), mend)
    if path.keys[0] == "buffer":
        places = [place for place in places if buffer_at(model, place) in model.buffered]
        if not places:
            raise FieldError((), "a station that is never starved has no buffer; leave it out")
        for name in choice.stations or ():
            if model.names.index(name) not in [place.station for place in places]:
                raise FieldError(("stations",), f"{name!r} is never starved; leave it out")
    return places


def _at_stations(
    model: Model, path: Path, places: list[Place], names: Sequence[str]
) -> list[Place]:
    if path.station is not None:
        raise FieldError(
            ("stations",), f"the key names a station already; write it as *.{path.rest}"
        )
    if path.is_of_the_whole:
        raise FieldError(("stations",), "this value belongs to no station; leave it out")
    having = [model.names[place.station or 0] for place in places]
    for name in names:
        if name not in having:
            problem = (
                f"{name!r} has no such value"
                if name in model.names
                else f"there is no station {name!r}"
            )
            raise FieldError(("stations",), f"{problem}; {suggest(name, having)}")
    return [place for place, name in zip(places, having, strict=True) if name in names]


def _owner_with(model: Model, chosen: Chosen) -> Station | Model:
    """The decisions are all at one station, or all of the whole."""
    if (index := chosen[0][0].place.station) is None:
        return with_values(model, chosen)
    values = {decision.place.keys: decision.value(entry) for decision, entry in chosen}
    try:
        return changed_station(model, index, values)
    except ValidationError as error:
        raise refusal(chosen, first_problem(error)) from None


def _strength(owner: Station | Model) -> tuple[float, ...]:
    """Orders the forms of a station, or of the rest of a model, by what they do for the throughput, roughly."""
    if isinstance(owner, Model):
        loops = owner.loops.values()
        return (
            sum(owner.crews.values()),
            sum(loop.count + (loop.places or MAX_BUFFER) for loop in loops),
            -sum(loop.return_time for loop in loops),
            sum(product.lot for product in owner.products.values()),
            sum(shift.open_share for shift in owner.shifts.values()),
        )
    good_rate = owner.servers * owner.batch * (1 - owner.scrap) / owner.occupancy()
    gap = owner.arrivals.moments().mean if isinstance(owner.arrivals, Distribution) else 0
    repairs = [stop.repair.moments() for stop in owner.stops]
    others = filter(None, [owner.setup, *owner.by_product.values()])
    drawbacks = (
        -good_rate,
        gap,
        owner.service.moments().variance,
        sum(repair.mean for repair in repairs),
        sum(repair.variance for repair in repairs),
        sum(time.moments().mean for time in others),
        sum(_of_all_inputs(owner.transit) + _of_all_inputs(owner.transit_per_place)),
    )
    places = sum(map(Counts().entry, _of_all_inputs(owner.buffer)))
    return (*(-float(f"{number:.9g}") for number in drawbacks), places)


def _of_all_inputs(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else [value]


def _price(model: Model, choice: Choice, highest: Any) -> Price | None:
    if not isinstance(choice.cost, int | float):
        return None
    per_unit = choice.cost / float(unit_size(choice, model.time_unit))
    return Price(per_unit=per_unit, free_at=highest if choice.cost < 0 else 0)


def _of_range(
    model: Model, decision: Decision, steps: Steps, choice: Choice, shared: Shared | None
) -> Ladder:
    decision = replace(
        decision, domain=steps, price=_price(model, choice, steps.value(steps.count - 1))
    )
    rungs = range(steps.count)
    stations = [
        _owner_with(model, [(decision, entry)])
        for entry in Ladder(decision, rungs, True).telling_rungs
    ]
    rises = _strength(stations[0]) <= _strength(stations[-1])
    if decision.kind != "values":
        decision = replace(decision, domain=Counts())
        rungs = range(steps.value(0), steps.value(steps.count - 1) + 1, max(int(steps.step), 1))
    # A total fixes the direction, since it counts the steps from one end.
    is_reversed = shared.is_downward if shared else not rises
    return Ladder(decision, rungs[::-1] if is_reversed else rungs, rises != is_reversed)


def _option(model: Model, decision: Decision, value: Any) -> Any:
    if keyword(value) == TODAY:
        return decision.today
    share = percentage(value) if decision.place.field in SHARES else None
    with at("values"):
        return in_models_unit(model, decision.place, value) if share is None else share


def _of_options(model: Model, decision: Decision, choice: Choice) -> Ladder:
    options = tuple(_option(model, decision, value) for value in choice.values or ())
    as_typed = replace(decision, domain=Options(options))
    stations = [_owner_with(model, [(as_typed, entry)]) for entry in range(len(options))]
    values = [value_at(station, decision.place.keys) for station in stations]
    texts = list(map(as_text, values))
    if len(set(texts)) < len(texts):
        raise FieldError(
            ("values",), f"{max(texts, key=texts.count):.40} is listed twice; keep one"
        )
    if choice.cost is not None and not all(map(is_number, values)):
        raise FieldError(
            ("cost",), "prices each unit of a number; give these options `costs` instead"
        )
    is_size = decision.kind != "values"
    entries = [Counts().entry(value) for value in values] if is_size else list(range(len(values)))
    if choice.costs is None:
        price = _price(model, choice, max(filter(is_number, values), default=0))
    else:
        price = Price(listed=dict(zip(entries, choice.costs, strict=True)))
    decision = replace(
        decision, domain=Counts() if is_size else Options(tuple(values)), price=price
    )
    strengths = dict(zip(entries, map(_strength, stations), strict=True))
    return Ladder(
        decision, sorted(entries, key=lambda entry: (strengths[entry], decision.cost(entry))), True
    )


def _corners(ladders: list[Ladder]) -> Iterator[Chosen]:
    for entries in islice(product(*(ladder.telling_rungs for ladder in ladders)), _MOST_CORNERS):
        yield [(ladder.decision, entry) for ladder, entry in zip(ladders, entries, strict=True)]


def _check_together(model: Model, ladders: list[Ladder]) -> None:
    by_station: dict[int | None, list[Ladder]] = {}
    for ladder in ladders:
        by_station.setdefault(ladder.decision.place.station, []).append(ladder)
    for together in by_station.values():
        for one, other in combinations([ladder.decision for ladder in together], 2):
            if one.place.overlaps(other.place):
                problem = f"{one.key!r} decides {one.path} already; keep one, or part them with `stations`"
                raise FieldError(("search", "vary", str(other.key)), problem)
        of_values = [ladder for ladder in together if ladder.decision.kind == "values"]
        for corner in _corners(of_values) if len(of_values) > 1 else ():
            _owner_with(model, corner)
    _check_network(
        model, [ladder for ladder in ladders if _shapes_the_network(ladder.decision.place)]
    )


def _shapes_the_network(place: Place) -> bool:
    """Whether a station alone cannot tell if the value will do."""
    is_replaced_whole = place.keys in (("arrivals",), ("failure",), ("setup",), ("by_product",))
    return place.keys[0] in _CHECKED_BY_THE_MODEL or is_replaced_whole or place.keys[-1] == "crew"


def _check_network(model: Model, ladders: list[Ladder]) -> None:
    singles = [corner for ladder in ladders for corner in _corners([ladder])]
    for corner in [*singles, *(_corners(ladders) if len(ladders) > 1 else ())]:
        changed = with_values(model, corner)
        if (changed.buffered, changed.buffer_names) != (model.buffered, model.buffer_names):
            mend = "compare the two layouts as separate jobs, with `bapray sweep`"
            raise refusal(corner, f"other stations would have a buffer; {mend}")
