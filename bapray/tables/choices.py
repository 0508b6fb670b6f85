"""What the user has settled about a table: `--column` and `--assume`, or `columns` and `assume` in a job."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bapray.errors import FieldError, suggest
from bapray.model.base import as_key, keyword
from bapray.model.times import read_unit
from bapray.model.units import TimeUnit
from bapray.tables.meanings import KINDS, claim_of
from bapray.tables.phrases import Phrase, folded, phrase_of
from bapray.tables.shell import in_quotes

IGNORE = "ignore"
CHOICE_KEYS = ("columns", "assume", "time_unit")  # of a job's `model`
SECTIONS = ("crews", "loops", "products", "shifts")  # likewise; a table may add to them
_OTHER_NAMES = {"setup": "changeover", "crew": "operator", "lot": "lot_size"}  # as in a job
_OF_A_PRODUCT = re.compile(r"(cycle[_ ]time|rate) of ([^(\[]*[^(\[ ]) *(.*)", re.IGNORECASE)
OF_THE_MODEL = ("time_unit", "deadlock")  # may be assumed too, and stand in no column
ASSUMABLE = (
    "mttr", "mtbf", "availability", "cv", "distribution", "mttr_cv", "mtbf_cv", "arrival_cv", "clock",
    "buffer", "servers", "scrap", "rework", "parts_per_container", "buffer_cost", "server_cost",
    "changeover", "lot_size", "mix", "tool_change", "tool_life", "crew_size", "repair_crew", "pallets",
    "route_rule", "shift",
)  # fmt: skip


def flag(name: str, key: str, value: str) -> str:
    """As it would be typed."""
    return f"--{name} {in_quotes(f'{key}={value}')}"


def title_key(title: object) -> str:
    return "".join(folded(str(title)).split())


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, tuple[str, Phrase]] = field(default_factory=dict)  # by `title_key`
    titles: Mapping[str, str] = field(default_factory=dict)  # as they were typed, likewise
    assumed: Mapping[str, Any] = field(default_factory=dict)  # by meaning
    time_unit: TimeUnit | None = None  # of the model, and of the table's bare times
    products: Mapping[str, str] = field(default_factory=dict)  # of columns, by `title_key`
    sections: Mapping[str, Any] = field(default_factory=dict)  # the job's own

    def section(self, key: str) -> dict[str, Any]:
        """Empty where the job's is malformed, which the model will say."""
        given = self.sections.get(key)
        named = {str(x).strip(): given[x] for x in given} if isinstance(given, Mapping) else {}
        if key == "products":  # which may be bare shares
            return {
                x: {"share": y} if isinstance(y, str | int | float) else y for x, y in named.items()
            }
        return named

    @classmethod
    def read(
        cls, columns: Any = None, assume: Any = None, time_unit: Any = None, **sections: Any
    ) -> "Choices":
        """Its errors' paths start at `model`."""
        for key, given in (("columns", columns), ("assume", assume)):
            if not isinstance(given or {}, Mapping):
                raise FieldError((key,), "write keys and values here")
        assumed = {as_key(str(key)): value for key, value in (assume or {}).items()}
        for key, value in assumed.items():
            if key not in (known := (*ASSUMABLE, *OF_THE_MODEL)):
                raise FieldError(("assume", key), f"cannot be assumed; {suggest(key, known)}")
            if not isinstance(value, str | int | float) or not str(value).strip():
                raise FieldError(("assume", key), "write one value, as it would stand in a cell")
        path = ("assume", "time_unit") if "time_unit" in assumed else ("time_unit",)
        word = assumed.pop("time_unit", time_unit)
        try:
            unit = None if word is None else read_unit(word)
        except ValueError as error:
            raise FieldError(path, str(error)) from None
        if deadlock := assumed.pop("deadlock", None):
            if keyword(deadlock) not in ("stop", "exchange"):
                raise FieldError(("assume", "deadlock"), "write `exchange` or `stop`")
            sections["deadlock"] = deadlock
        meanings, products = {}, {}
        for title, text in (columns or {}).items():
            own = _OF_A_PRODUCT.fullmatch(str(text).strip())
            if own and not _is_plain_meaning(own[2], str(text)):
                text, products[title_key(title)] = f"{own[1]} {own[3]}", own[2]
            meanings[title_key(title)] = _meaning(str(title), text)
        titles = {title_key(x): str(x) for x in columns or {}}
        return cls(meanings, titles, assumed, unit, products, sections)


def _is_plain_meaning(product: str, text: str) -> bool:
    """As "rate of one machine" is."""
    return bool(phrase_of(product).concepts and claim_of(phrase_of(text)))


def _meaning(title: str, text: Any) -> tuple[str, Phrase]:
    """A meaning's own word, or any header that has it; either may carry a unit."""
    word, _, rest = re.sub(r"\s*[(\[]", " (", str(text).strip()).partition(" (")
    word, unit = _OTHER_NAMES.get(as_key(word), word), phrase_of(f"({rest}")
    if as_key(word) in (*KINDS, IGNORE) and unit.is_known and not unit.concepts:
        return as_key(word), unit
    if claim := claim_of(phrase_of(str(text))):
        return claim.meaning, phrase_of(str(text))
    if as_key(word) in KINDS:
        mend = "write it like (s), (min/100 parts), (parts/8 h), (%) or (pallets of 24)"
        raise FieldError(("columns", title), f"the unit in {text!r:.60} is not known; {mend}")
    usual = ["cycle_time", "rate", "buffer", "buffer_after", "servers", "mtbf", "mttr", IGNORE]
    usual += ["availability", "scrap", "yield", "cv", "sd", "name"]
    choices = dict.fromkeys([*usual, *KINDS])
    raise FieldError(("columns", title), f"{text!r:.40} is no meaning; {suggest(word, choices)}")
