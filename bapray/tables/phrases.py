"""A header, or the words after a number, as concepts and a unit. Every word is accounted for."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, NamedTuple

from bapray.model.units import UNITS, TimeUnit
from bapray.tables.vocabulary import CONCEPTS, CONVEYORS

_LONGEST_TEXT, _LONGEST_WORD, _LONGEST_PHRASE = 200, 40, 4
_SQUASHED = {word.replace(" ", ""): concept for word, concept in CONCEPTS.items()}
_ENDINGS = (
    "",
    "s",
    "es",
    "e",
    "en",
    "n",
    "er",
    "ing",
    "ed",
)  # of plurals, and between a compound's parts
_SHORT_PARTS = ("to", "of", "in", "ct", "cv", "sd", "id", "nr")  # that a compound may have
_FILLERS = {word for word, concept in _SQUASHED.items() if concept == "filler"} - {*_SHORT_PARTS}
_TIMES = {"unit", "time", "duration", "cycle_time"}
_MONEY = r"(?:[\u20ac$\u00a3]|(?:eur|usd|gbp|chf)\b)"
_REWRITES = [
    (r"\b[dl]['\u2019]", "de "),
    (r"\b([a-z])\.(?=[a-z]\b)", r"\1"),
    (r"\b(c/t|t/c)\b", "ct"),
    (r"\bc/o\b", "changeover"),
    (r"\bm/c\b", "machine"),
    (r"\b(asset|equipment|machine) tag\b", r"\1 id"),  # no German day
    (r"(/ ?|per )(order|job)\b", "/part"),
    (r"(/ ?|\b(per|pro|je|par|por) )(stroke|shot|hub|schuss|coup|golpe)\b", "/cycle"),
    (r"\b(hundred|hundert|cien)\b", "100"),
    (r"\b(dozen|dutzend|douzaine|docena)s?\b", "12 parts"),
    (r"\b(days?|tagen?|jours?|dias?) (of|a|zu|de) 24 ?h\w*", "d"),
    (r"\bn[\u00b0\u00ba]", "no "),
    (r"\+/-", "\u00b1"),
    (r"\b0 ?(-|\u2013|\.\.|to) ?100\b", "%"),
    (r"\b0 ?(-|\u2013|\.\.|to) ?1\b", ""),
    (r"\b(h|min|s)\^?[-\u2212]1\b", r"/\1"),
    (r"\b[ujbcp]ph\b", "parts/h"),
    (r"\b[ubcs]pm\b", "parts/min"),
    (r"\b(hourly|horaire(?!s)|horaria|stunden(?=leistung))", "/h "),
    (r"/ ?std\b|\b(pro|je) std\b", "/h"),
    (r"\bu/min\b", "parts/min"),
    (rf"\b[kt] ?({_MONEY})", r" thousand \1"),
    (rf"\bmn? ?({_MONEY})", r" million \1"),
    (rf"({_MONEY}) ?m\b", r" million \1"),
    (r"(?<![\d.,])['\u2019]?000s?\b", " thousand "),
]
_CLOCK = re.compile(r"\b(h{1,2}|m{1,2}|min):(mm?|ss?|sec|sek)(:ss?)?\b")
_TOKEN = re.compile(
    r"[1-9]\d{0,2}(?:[., ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?|[^\W\d_]+|[%\u2030/\u20ac$\u00a3\u00a5#\u00b1()\[\]]"
)
_CURRENCIES = {"\u20ac": "eur", "euro": "eur", "$": "usd", "dollar": "usd", "\u00a3": "gbp"}
_SCALES = {"percent": ("share", 100), "permille": ("share", 1000), "ppm": ("share", 10**6)}
_SCALES |= {"thousand": ("multiple", 1000), "million": ("multiple", 10**6)}
_UNIT_CONCEPTS = ("unit", "figure", "parts", "cycles", "container", "currency", "per", *_SCALES)


@dataclass(frozen=True)
class Unit:
    time: TimeUnit | None = None
    per_time: TimeUnit | None = None
    per_count: float | None = None  # the 100 of "per 100 parts", or the 8 of "per 8 h"
    per_part: bool = False
    counts: str | None = None  # "parts" or "cycles"
    container: str | None = None
    number: float | None = None  # any other, such as the 24 of "pallets of 24"
    share: int | None = None  # 100 for per cent
    multiple: int | None = None
    currency: str | None = None
    clock: str | None = None  # the unit before the first colon of 1:30

    @property
    def given(self) -> set[str]:
        return {each.name for each in fields(self) if getattr(self, each.name)}

    def over(self, header: "Unit") -> "Unit":
        """A cell's unit, with what only its header says."""
        if self.time or self.per_time:
            per_count = None if header.per_time else header.per_count
            header = replace(header, time=None, per_time=None, clock=None, per_count=per_count)
        if self.counts or self.container not in (None, header.container):
            header = replace(header, container=None, number=None, counts=None)
        return replace(header, **{name: getattr(self, name) for name in self.given})


class Token(NamedTuple):
    word: str
    concept: str | None  # None for an unknown word
    is_aside: bool  # in brackets


@dataclass(frozen=True)
class Phrase:
    concepts: frozenset[str] = frozenset()
    per: frozenset[str] = frozenset()  # those of them that follow "per"
    unit: Unit = Unit()
    unknown: tuple[str, ...] = ()
    unknown_asides: tuple[str, ...] = ()
    products: frozenset[str] = frozenset()  # unknown words that were taken to name the parts
    names_container: bool = False  # outside brackets
    words: str = ""  # run together, without units, asides and fillers

    @property
    def is_known(self) -> bool:
        return not (self.unknown or self.unknown_asides)


def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("\u00ba", "\u00b0").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(text[:_LONGEST_TEXT]))


def _stem(word: str) -> str | None:
    stems = [word.removesuffix(end) for end in _ENDINGS if word.endswith(end)]
    stems += [
        re.sub("ies$", "y", word),
        re.sub(r"(?<=\w{4})as?$", "o", word),
    ]  # or a Spanish feminine
    return next((x for x in stems if x in _SQUASHED and (len(x) > 2 or x == word)), None)


@lru_cache(2**14)
def _parts_of(word: str) -> tuple[str, ...] | None:
    """The fewest known words that make up this one."""
    if word in UNITS:
        return (word,)
    if stem := _stem(word):
        return (stem,)
    splits = []
    for cut in range(2, len(word) - 1):
        head, tail = _stem(word[:cut]), word[cut:]
        is_telling = all(len(x) > 2 or x in _SHORT_PARTS for x in (head or "", tail))
        if head and is_telling and (rest := _parts_of(tail)):
            splits.append(("machine" if _SQUASHED[head] == "machines" else head, *rest))
    # Or `demand` would be `dem and`.
    return min((x for x in splits if not _FILLERS.intersection(x)), key=len, default=None)


def _known_words(word: str) -> tuple[str, ...] | None:
    without_umlauts = re.sub(r"(?<=[aou])e", "", word)
    return None if len(word) > _LONGEST_WORD else _parts_of(word) or _parts_of(without_umlauts)


def _tokens(text: str) -> Iterator[Token]:
    words, position, depth = _TOKEN.findall(text), 0, 0
    while position < len(words):
        word, length = words[position], 1
        for longer in range(_LONGEST_PHRASE, 1, -1):
            if position + longer <= len(words) and " ".join(words[position:][:longer]) in CONCEPTS:
                word, length = "".join(words[position:][:longer]), longer
                break
        position += length
        if word in "()[]":
            depth += 1 if word in "([" else -1
        elif word[0].isdigit():
            yield Token(word, "figure", depth > 0)
        elif parts := _known_words(word):
            yield from (Token(x, "unit" if x in UNITS else _SQUASHED[x], depth > 0) for x in parts)
        else:
            yield Token(word, None, depth > 0)


def _in_context(tokens: list[Token]) -> list[Token]:
    """Settles the words that mean one thing beside a unit and another alone."""
    concepts = [token.concept for token in tokens]
    units = [index for index, concept in enumerate(concepts) if concept == "unit"]
    settled = list(tokens)
    for index, token in enumerate(tokens):
        before, after = concepts[:index][-2:], [*concepts[index + 1 :][:2], "", ""]
        is_denominator = before[-1:] == ["per"] or before == ["per", "figure"]
        if token.word == "min" and not is_denominator:
            opens = index == 0 and after[0] not in ("", "per", "between", "to", "parts")
            if opens or (len(units) > 1 and not token.is_aside):
                settled[index] = token._replace(concept="minimum")
        elif (
            token.word == "std"
            and not units
            and {"mtbf", "mttr", "failure", "repair"} & {*concepts}
        ):
            is_hours = token.is_aside or index == len(tokens) - 1
            settled[index] = Token("h", "unit", token.is_aside) if is_hours else token
        elif token.word == "m" and {"buffer", "stock", "length", "transit"} & {*concepts}:
            settled[index] = token._replace(concept="metres")
        elif token.word in CONVEYORS and _is_about_a_ride(tokens):
            settled[index] = token._replace(concept="transit")
        elif token.word == "position" and before[-1:] in (["parts"], ["container"], ["buffer"]):
            settled[index] = token._replace(concept="places")
        elif token.concept is None:
            # Whatever is made by the hour, or takes so many seconds each, is a part.
            is_made = after[0] == "per" and after[1] == "unit" and (token.is_aside or index == 0)
            takes_time = is_denominator and not _TIMES.isdisjoint(concepts[:index])
            is_made |= after[:2] == ["per", "container"]
            if is_made or takes_time:
                settled[index] = token._replace(concept="parts")
            elif concepts.count(None) == 1 and _is_in_parallel(tokens):
                settled[index] = token._replace(concept="machines")
    return settled


def _is_about_a_ride(tokens: list[Token]) -> bool:
    """`Conveyor (s)` is the time on it, but `Conveyor before (min)` is how much it holds."""
    others = {x.concept for x in tokens if x.word not in CONVEYORS} - {"filler"}
    is_length = any(token.word == "m" for token in tokens)
    return not is_length and (others == {"unit"} or bool(others & {"time", "duration", "transit"}))


def _is_in_parallel(tokens: list[Token]) -> bool:
    """Whatever stands in parallel, and is merely counted, is a machine."""
    others = {token.concept for token in tokens} - {None, "filler", "count", "number"}
    return others == {"parallel"} and not any(x.word.startswith("instal") for x in tokens)


def _spelt_out(match: re.Match[str]) -> str:
    """A word that is cut short by a full stop, if all that begin so mean the same."""
    if _known_words(match[1]):
        return match[0]
    first, *others = sorted((x for x in _SQUASHED if x.startswith(match[1])), key=len) or [match[0]]
    are_alike = all(_SQUASHED[x] == _SQUASHED[first] or x.startswith(first) for x in others)
    return f"{first} " if are_alike else match[0]


def _figure(word: str) -> float:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3})+", word)
    return float(re.sub(r"\D", "", word) if is_grouped else word.replace(",", "."))


def _unit_fields(token: Token, follows_per: bool) -> dict[str, Any]:
    word, concept, _ = token
    match concept:
        case "unit":
            return {"per_time" if follows_per else "time": UNITS[word]}
        case "figure" if _figure(word) != 1:
            return {"per_count" if follows_per else "number": _figure(word)}
        case "thousand" | "million" if follows_per:
            return {"per_count": _SCALES[concept][1]}
        case "parts" | "cycles":
            return {"per_part": True} if follows_per else {"counts": concept}
        case "container":
            return {"container": word}
        case "currency":
            return {"currency": _CURRENCIES.get(word, word)}
    return dict([_SCALES[concept]]) if concept in _SCALES else {}


@lru_cache(2**14)
def phrase_of(text: str) -> Phrase:
    apart = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text[:_LONGEST_TEXT]
    )
    plain = folded(apart).replace("_", " ")
    unit: dict[str, Any] = {}
    if clock := _CLOCK.search(plain):
        plain, unit["clock"] = plain.replace(clock[0], " "), UNITS[clock[1][0]]
    for pattern, replacement in _REWRITES:
        plain = re.sub(pattern, replacement, plain)
    plain = re.sub(r"\b([a-z]{4,})\.", _spelt_out, plain)
    concepts, per, unknown, words, follows_per = set(), set(), [], [], False
    tokens = _in_context(list(_tokens(plain)))
    for token in tokens:
        found = _unit_fields(token, follows_per)
        is_at_odds = any(unit.get(key, x) != x for key, x in found.items() if key != "counts")
        unit |= found
        if token.concept is None or is_at_odds or token.concept == "physical":
            unknown.append(token)
        elif token.concept not in (*_UNIT_CONCEPTS, "filler"):
            concepts.add(token.concept)
            per |= {token.concept} if follows_per else set()
            words += [token.word] if not (token.is_aside or token.concept == "mean") else []
        elif token.concept == "container" and follows_per:
            per.add("container")
        leads_on = token.concept in ("figure", "thousand", "million", "filler", "extra", "run")
        follows_per = token.concept == "per" or (follows_per and leads_on)
    if "shift" in per and unit.get("time") and unit.get("number"):  # as in "per shift (8 h)"
        unit["per_time"], unit["per_count"] = unit.pop("time"), unit.pop("number")
    if unit.get("per_count") and unit.get("per_time"):
        concepts.discard("shift")
    return Phrase(
        frozenset(concepts),
        frozenset(per),
        Unit(**unit),
        tuple(token.word for token in unknown if not token.is_aside),
        tuple(token.word for token in unknown if token.is_aside),
        frozenset(x.word for x in tokens if x.concept == "parts" and x.word not in _SQUASHED),
        any(x.concept == "container" and not x.is_aside for x in tokens),
        "".join(words),
    )
