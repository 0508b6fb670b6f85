"""A model's values by their paths, such as `saw.failure.repair.mean`: finding, reading and changing them."""

import re
from collections.abc import Mapping, Set
from typing import Any, NamedTuple

from pydantic import BaseModel

from bapray.errors import InputError, suggest
from bapray.model.base import as_key, percentage
from bapray.model.buffers import BY_INPUT
from bapray.model.distribution import Distribution
from bapray.model.network import Model
from bapray.model.station import Station
from bapray.model.times import BY_NAME, DIMENSIONS, converted, in_unit
from bapray.model.units import Dimension

Keys = tuple[str, ...]
_SAME_THING = (("mean", "rate", "value"), ("sd", "cv", "shape"))  # setting one drops the others
_SHORT_FORMS = {
    "arrival_rate": "arrivals.rate",
    "cycle_time": "service.mean",
    "rate": "service.rate",
    "cv": "service.cv",
    "machines": "servers",
    "mtbf": "failure.uptime.mean",
    "mttr": "failure.repair.mean",
    "setup_time": "setup.mean",
}
_OF_THE_WHOLE = {  # each section of a model beside its stations, with the rest of a typical path
    "crews": "",
    "loops": ".count",
    "products": ".lot",
    "shifts": ".open",
}
_BEFORE_A_NAME = ("next", "needs", "by_product", *BY_INPUT, *_OF_THE_WHOLE)
_MAY_BE_MISSING = ("failure", "arrivals", "setup")
_OTHER_WAYS = {  # for what a table may give, but a model does not hold
    "availability": "it follows from `mtbf` and `mttr`, so vary one of those",
    "yield": "vary `scrap`",
    "buffer_after": "vary the next station's `buffer`",
}
_WITHOUT_A_MEAN = ("uniform", "triangular", "empirical")
_DIGITS_KEPT = 12  # of a derived number, so that 1 / (1 / 49) is 49


class Place(NamedTuple):
    """Where a value lies in a model."""

    station: int | None  # None for a value of the whole, such as the size of a crew
    keys: Keys

    def path(self, model: Model) -> str:
        owner = [] if self.station is None else [model.names[self.station]]
        return ".".join([*owner, *self.keys])

    def owner(self, model: Model) -> Station | Model:
        return model if self.station is None else model.stations[self.station]

    def overlaps(self, other: "Place") -> bool:
        """Whether setting one of the two would change the other."""
        mine, theirs = ((*keys[:-1], _synonyms(keys[-1])[0]) for keys in (self.keys, other.keys))
        return self.station == other.station and mine[: len(theirs)] == theirs[: len(mine)]

    @property
    def field(self) -> str:
        """The key that says what kind of value it is; its last key may be a name or a number."""
        if len(self.keys) == 2 and self.keys[0] in _BEFORE_A_NAME:
            return BY_NAME.get(self.keys[0], self.keys[0])
        if self.keys == ("shift",):
            return "name"
        return next(key for key in reversed(self.keys) if not key.isdigit() or key == self.keys[0])


def buffer_place(model: Model, index: int) -> Place:
    buffer = model.buffers[index]
    return Place(buffer.station, ("buffer",) if buffer.key is None else ("buffer", buffer.key))


def buffer_at(model: Model, place: Place) -> int:
    """The inverse of `buffer_place`."""
    assert place.station is not None
    return next(x for x in model.inputs[place.station] if buffer_place(model, x) == place)


class Path(NamedTuple):
    """A path as it was typed."""

    station: str | None  # None for every station that has the value, or for the whole
    rest: str
    keys: Keys

    @classmethod
    def read(cls, text: str, model: Model) -> "Path":
        for index, buffer in enumerate(model.buffers):
            if buffer.key and text == f"{buffer.name}.buffer":
                keys = buffer_place(model, index).keys
                return cls(model.names[buffer.station], ".".join(keys), keys)
        named = [name for name in model.names if text.startswith(f"{name}.")]
        station = max(named, key=len, default=None)  # a name may hold dots
        rest = text.removeprefix("*." if station is None else f"{station}.")
        return cls(station, rest, _keys_in(rest, model))

    @property
    def is_of_the_whole(self) -> bool:
        return self.station is None and self.keys[0] in (*_OF_THE_WHOLE, "deadlock")

    def mend(self, model: Model) -> str:
        """For a path that leads nowhere."""
        first = self.keys[0]
        if self.is_of_the_whole and first in _OF_THE_WHOLE:
            paths = [f"{first}.{name}{_OF_THE_WHOLE[first]}" for name in getattr(model, first)]
            return suggest(self.rest, paths) if paths else f"add `{first}` to the model first"
        for section, rest in _OF_THE_WHOLE.items():
            if self.station is None and self.rest in getattr(model, section):
                return f"did you mean '{section}.{self.rest}{rest}'?"
        if first in _OTHER_WAYS:
            return _OTHER_WAYS[first]
        if first in Station.model_fields:
            return self._mend_at_a_station(model)
        if self.station is None and len(self.keys) > 1:
            return suggest(self.rest.partition(".")[0], [*model.names, *_OF_THE_WHOLE])
        return suggest(first, [*_SHORT_FORMS, *Station.model_fields])

    def _mend_at_a_station(self, model: Model) -> str:
        first = self.keys[0]
        named = [station for station in model.stations if self.station in (None, station.name)]
        if first in _MAY_BE_MISSING and not any(
            isinstance(getattr(station, first), BaseModel | tuple) for station in named
        ):
            owner = "no station has" if self.station is None else f"{self.station!r} has no"
            return f"{owner} `{first}`; add that to the model first"
        if first == "failure" and (listing := [x.name for x in named if len(x.stops) > 1]):
            return _which_stop(listing[0])
        if first in (*BY_INPUT, "needs", "by_product"):
            return f"after `{first}` comes a name that the station has there"
        return "write it as STATION.service.mean or STATION.failure.repair.mean"

    def places(self, model: Model) -> list[Place]:
        """At the stations that have the value. `buffer` stands for each of an assembly's."""
        if self.is_of_the_whole:
            return [Place(None, self.keys)] if _can_hold(model, self.keys) else []
        found = []
        for index, station in enumerate(model.stations):
            if self.station not in (None, station.name):
                continue
            if self.keys == ("buffer",):
                found += [buffer_place(model, each) for each in model.inputs[index]]
            elif _is_of_an_input(model, Place(index, self.keys)) or _can_hold(station, self.keys):
                found.append(Place(index, self.keys))
        return found

    def passed_over(self, model: Model) -> str | None:
        """Why a path for every station would miss one that its user means too."""
        if self.station is None and self.keys[0] == "failure" and len(self.keys) > 1:
            listing = [x.name for x in model.stations if len(x.stops) > 1]
            if listing and not self.keys[1].isdigit():
                return _which_stop(listing[0])
        return None


def _which_stop(name: str) -> str:
    return f"{name!r} has several kinds of stop; write {name}.failure.0.repair.mean for its first"


def _keys_in(rest: str, model: Model) -> Keys:
    spelt_out = re.sub(r"^(failure)\[(\d+)]", r"\1.\2", _SHORT_FORMS.get(as_key(rest), rest))
    first, _, further = spelt_out.partition(".")
    first = as_key(first)
    if first not in _BEFORE_A_NAME or not further:
        return (first, *map(as_key, filter(None, further.split("."))))
    known = [*model.names, *(name for key in _OF_THE_WHOLE for name in getattr(model, key))]
    fitting = [name for name in known if f"{further}.".startswith(f"{name}.")]
    name = max(fitting, key=len, default=further.partition(".")[0])
    return (first, name, *map(as_key, filter(None, further[len(name) :].split("."))))


def _is_of_an_input(model: Model, place: Place) -> bool:
    """Such a value is there even where one number stands for all inputs."""
    if place.station is None or len(place.keys) != 2 or place.keys[0] not in BY_INPUT:
        return False
    return any(model.buffers[each].key == place.keys[1] for each in model.inputs[place.station])


def _can_hold(owner: Station | Model, keys: Keys) -> bool:
    holder = _holder(owner, keys)
    if keys[0] not in type(owner).model_fields:
        return False
    if isinstance(holder, tuple) or (isinstance(holder, dict) and keys[0] != "next"):
        return _within(holder, keys[-1]) is not None
    return isinstance(holder, BaseModel | dict)


def _within(holder: Any, key: str) -> Any:
    if isinstance(holder, tuple | list):
        return holder[int(key)] if key.isdecimal() and int(key) < len(holder) else None
    if isinstance(holder, BaseModel):
        return vars(holder).get(key)
    return holder.get(key) if isinstance(holder, dict) else None


def _holder(owner: Any, keys: Keys) -> Any:
    for key in keys[:-1]:
        owner = _within(owner, key)
    return owner


def _synonyms(key: str) -> Keys:
    return next((group for group in _SAME_THING if key in group), (key,))


def value_at(owner: Station | Model, keys: Keys) -> Any:
    """As plain data; None if the owner has none. A mean follows from a rate, and so on."""
    holder, key = _holder(owner, keys), keys[-1]
    if len(keys) == 2 and keys[0] in BY_INPUT:
        return plain(holder.get(key, 0) if isinstance(holder, dict) else holder)
    value = _within(holder, key)
    if value is None and isinstance(holder, Distribution) and (implied := holder.implied(key)):
        value = float(f"{implied:.{_DIGITS_KEPT}g}")
    return plain(value)


def dimension_at(model: Model, place: Place) -> Dimension | None:
    """Whether the value is a time or a rate."""
    if "uptime" in place.keys[1:] and place.keys[0] == "failure":
        stop = _holder(place.owner(model), place.keys[: place.keys.index("uptime") + 1])
        if stop and stop.clock == "cycles":
            return None
    return DIMENSIONS.get(place.field)


def in_models_unit(model: Model, place: Place, value: Any) -> Any:
    """A value for the place, without units. Raises a ValueError if they do not suit it."""
    unit = model.time_unit
    if isinstance(value, str) and dimension_at(model, place) is None:
        is_a_name = place.field in ("next", "name", "operator", "crew", "from", "to")
        return value if is_a_name else in_unit(value, None, unit)
    return converted(value, place.field, unit, unit)


def mend_for_a_mean(model: Model, place: Place) -> str | None:
    """Where the place is the mean or the rate of a time that has none of its own to set."""
    time = _holder(place.owner(model), place.keys)
    if (
        isinstance(time, Distribution)
        and place.keys[-1] in ("mean", "rate")
        and time.dist in _WITHOUT_A_MEAN
    ):
        scale = Place(place.station, (*place.keys[:-1], "scale")).path(model)
        return f"a {time.dist} time has no mean to set; vary {scale} instead, where 0.9 is 10 % shorter"
    return None


def plain(value: Any) -> Any:
    """In the one form that equal values share."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        given = {
            fields[name].alias or name: item for name, item in value if item != fields[name].default
        }
        is_bare_number = given.keys() == {"dist", "value"}
        return plain(given["value"] if is_bare_number else given)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if is_whole else value


def _assign(data: dict[str, Any], keys: Keys, value: Any) -> None:
    holder = _holder(data, keys)
    if isinstance(holder, list):
        holder[int(keys[-1])] = value
    elif isinstance(holder, dict):  # unless another value has replaced it
        for synonym in () if len(keys) == 2 and keys[0] in _BEFORE_A_NAME else _synonyms(keys[-1]):
            holder.pop(synonym, None)
        holder[keys[-1]] = value


def _data_of(record: BaseModel, without: Set[str] = frozenset()) -> dict[str, Any]:
    return record.model_dump(
        mode="json", exclude_unset=True, exclude_none=True, exclude=set(without)
    )


def _changed_data(model: Model, index: int | None, values: Mapping[Keys, Any]) -> dict[str, Any]:
    """Of a station, or of the rest of the model."""
    data = _data_of(model, {"stations"}) if index is None else _data_of(model.stations[index])
    for keys, value in values.items():
        is_one_for_all = not isinstance(data.get(keys[0]), dict)
        if index is not None and is_one_for_all and _is_of_an_input(model, Place(index, keys)):
            inputs = [model.buffers[each].key for each in model.inputs[index]]
            data[keys[0]] = dict.fromkeys(inputs, data.get(keys[0], 0))
        _assign(data, keys, value)
    if index is None:
        _keep_shares_whole(data, {keys[1] for keys in values if keys[::2] == ("products", "share")})
    return data


def _keep_shares_whole(data: dict[str, Any], changed: set[str]) -> None:
    """The other products share the rest, in their proportions."""
    products = data.get("products", {})
    given = [percentage(products[name]["share"]) or products[name]["share"] for name in changed]
    others = [product for name, product in products.items() if name not in changed]
    if changed and all(isinstance(share, int | float) for share in given) and sum(given) < 1:
        before = sum(product["share"] for product in others)
        for product in others:
            product["share"] *= (1 - sum(given)) / before


def _by_owner(values: Mapping[Place, Any]) -> dict[int | None, dict[Keys, Any]]:
    grouped: dict[int | None, dict[Keys, Any]] = {}
    for place, value in values.items():
        grouped.setdefault(place.station, {})[place.keys] = value
    return grouped


def changed_station(model: Model, index: int, values: Mapping[Keys, Any]) -> Station:
    """Raises a ValidationError if the values do not suit it."""
    return Station.model_validate(_changed_data(model, index, values))


def changed_model(model: Model, values: Mapping[Place, Any]) -> Model:
    """Likewise."""
    stations, rest = list(model.stations), {}
    for index, own in _by_owner(values).items():
        if index is None:
            rest = _changed_data(model, None, own)
        else:
            stations[index] = changed_station(model, index, own)
    return model.replace(stations=stations, **rest) if values else model


def swept(model: Model, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The model with a sweep's values, as plain data that is still to be validated."""
    values = {}
    for text, value in changes.items():
        path = Path.read(text, model)
        if not (places := path.places(model)):
            raise InputError(f"--vary {text}: the model has no such value; {path.mend(model)}")
        for place in places:
            if mend := mend_for_a_mean(model, place) or path.passed_over(model):
                raise InputError(f"--vary {text}: {mend}")
            try:
                in_models_unit(model, place, value)
            except ValueError as error:
                raise InputError(f"--vary {text}={value}: {error}") from None
            values[place] = value
    own = _by_owner(values)
    stations = [_changed_data(model, x, own.get(x, {})) for x in range(len(model.stations))]
    return _changed_data(model, None, own.get(None, {})) | {"stations": stations}
