"""What a column may mean, and which concepts in its header say so."""

import re
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from bapray.tables.phrases import Phrase, Unit, phrase_of
from bapray.tables.vocabulary import BATCHES, LOTS, PALLETS

# What a plant has beyond machines and buffers. A table can be read without any of these.
PLANT_KINDS = {
    **dict.fromkeys(["changeover", "tool_change", "tool_life", "transit", "transit_after"], "time"),
    **dict.fromkeys(["batch", "lot_size", "pallets"], "count"),
    **dict.fromkeys(["operator", "operators", "crew_size", "needs", "route_rule"], "any"),
    **dict.fromkeys(["repair_crew", "repair_crew_size"], "any"),
    "shift": "hours",
}
# Each meaning by the kind of its values. These are the words that `--column` and `--assume` take.
KINDS = {
    **dict.fromkeys(["name", "machine", "id", "order", "type", "line"], "label"),
    **dict.fromkeys(["distribution", "clock", "next", "previous"], "text"),
    **dict.fromkeys(["cycle_time", "sd", "cycle_min", "cycle_mode", "cycle_max"], "time"),
    **dict.fromkeys(["mtbf", "mttr", "mtbf_sd", "mttr_sd", "interarrival_time"], "time"),
    **dict.fromkeys(["rate", "failure_rate", "repair_rate", "arrival_rate"], "rate"),
    **dict.fromkeys(["cv", "mtbf_cv", "mttr_cv", "arrival_cv"], "share"),
    **dict.fromkeys(["availability", "unavailability", "oee", "scrap", "yield", "rework"], "share"),
    **dict.fromkeys(["servers", "parts_per_container", "parts_per_cycle"], "count"),
    **dict.fromkeys(["buffer", "buffer_after", "capacity"], "room"),
    **dict.fromkeys(["buffer_cost", "server_cost"], "money"),
    **PLANT_KINDS,
}
PACE = ("cycle_time", "rate", "cycle_mode", "cycle_max")  # a table needs one of them
# What a unit may say, for each kind.
_UNIT_FIELDS = {
    "label": {"number", "counts"},
    "text": set(),
    "any": {"counts"},
    "hours": {"time", "per_time"},
    "time": {"time", "clock", "per_count", "per_part", "counts", "container", "number"},
    "rate": {"per_time", "per_count", "per_part", "counts", "container", "number", "multiple"},
    "share": {"share", "per_count", "per_part", "counts"},
    "count": {"counts", "container"},
    "room": {"counts", "container", "number", "time"},
    "money": {"currency", "multiple", "number", "container", "per_part", "counts"},
}
# The containers that a meaning's unit may name.
_CONTAINERS: dict[str, frozenset[str]] = {
    **dict.fromkeys(["tool_change", "tool_life"], frozenset[str]()),
    **dict.fromkeys(["changeover", "lot_size"], LOTS | BATCHES),
    **dict.fromkeys(["transit", "transit_after", "pallets"], PALLETS),
    "batch": BATCHES,
}
_SAYS_NOTHING = {"mean", "heading", "each"}


class Rank(IntEnum):
    """Of two columns with one meaning, the higher is read."""

    WEAK = 0
    QUALIFIED = 1  # as "planned cycle time" is
    PLAIN = 2
    STANDARD = 3
    CHOSEN = 4  # by the user


class Claim(NamedTuple):
    meaning: str
    rank: Rank


class Rule(NamedTuple):
    """A header has a meaning if it has all that one alternative `needs`, and only what it `may` besides.

    `@time` stands for a part of the unit, and `/cycle` for a concept after "per".
    """

    meaning: str
    needs: str
    may: str = ""
    rank: Rank = Rank.PLAIN

    def fits(self, phrase: Phrase) -> bool:
        facts = phrase.concepts | {f"@{name}" for name in phrase.unit.given}
        facts |= {f"/{concept}" for concept in phrase.per}
        facts |= {"container"} if phrase.names_container else set()
        allowed = {*re.findall(r"@?\w+", self.needs), *self.may.split(), *_SAYS_NOTHING}
        is_met = any(set(each.split()) <= facts for each in self.needs.split("|"))
        return is_met and phrase.concepts <= allowed


_OF_A_STATION = "machine station process qualifier"
_OF_A_CYCLE = f"cycle_time cycle time duration service run production takt {_OF_A_STATION}"
_OF_A_STOP = f"failure time duration reliability {_OF_A_STATION}"
_OF_AN_UPTIME = f"{_OF_A_STOP} between to interval run service calendar cycle uptime"
_OF_A_REPAIR = f"{_OF_A_STOP} to repair downtime length"
_OF_A_SHARE = f"rate share {_OF_A_STATION}"
_OF_A_BUFFER = (
    "buffer stock places size maximum length count number name between to from before after area "
    "available "
    f"upstream downstream output next previous {_OF_A_STATION} machines"
)
_A_SIDE = ("before", "after", "upstream", "downstream", "output", "next", "previous")
_ROOM = " | ".join(
    [
        "buffer | places | stock size | stock maximum",
        *(f"{x} {side}" for x in ("stock", "@container") for side in _A_SIDE),
    ]
)
_A_LABEL = "name description id number order element process production service"
_OF_A_CHANGE = f"time duration length {_OF_A_STATION}"
_OF_A_CREW = f"name id count number available whole {_OF_A_STATION}"
_OF_A_RIDE = f"{_OF_A_CHANGE} buffer stock to from between {' '.join(_A_SIDE)}"

_PLANT_RULES = [
    Rule(
        "tool_life",
        "tool_life | tool_change between | tool_change interval | tool_change after "
        "| tool_change @counts",
        f"{_OF_A_CHANGE} count",
    ),
    Rule("tool_change", "tool_change", _OF_A_CHANGE),
    Rule(
        "lot_size",
        "lot_size | changeover @counts between | changeover @counts interval | @counts /changeover",
        "production qualifier",
    ),
    Rule("changeover", "changeover", _OF_A_CHANGE),
    Rule("transit", "transit", _OF_A_RIDE),
    Rule("repair_crew_size", "fitter size | repair operator size", f"{_OF_A_CREW} repair"),
    Rule("repair_crew", "fitter | repair operator | repair shift", f"{_OF_A_CREW} repair"),
    Rule("crew_size", "operator size | shift size", "qualifier"),
    Rule("operators", "operator", _OF_A_CREW),
    Rule("operators", "operator /shift", _OF_A_CREW),
    Rule(
        "needs",
        "needs | @counts /service | element /service | count /service",
        "count number element qualifier",
    ),
    Rule("route_rule", "route rule | next rule", "station"),
    Rule("shift", "shift", "count number name type time service"),
    Rule("shift", "@time @per_time", "service run available production"),
    Rule("pallets", "container loop | container line | container whole", "count number"),
]
RULES = [
    Rule("parts_per_container", "@counts /container | count /container", _OF_A_BUFFER),
    Rule("parts_per_cycle", "@counts /cycle | count /cycle | cavities", "count number output name"),
    Rule("mttr_sd", "sd mttr | sd repair | sd downtime", _OF_A_REPAIR),
    Rule("mttr_cv", "cv mttr | cv repair | cv downtime", _OF_A_REPAIR),
    Rule("mtbf_sd", "sd mtbf | sd uptime", _OF_AN_UPTIME),
    Rule("mtbf_cv", "cv mtbf | cv uptime", _OF_AN_UPTIME),
    Rule("arrival_cv", "cv arrival | cv interarrival", "time"),
    Rule("sd", "sd | std", _OF_A_CYCLE),
    Rule("cv", "cv | sd @share", _OF_A_CYCLE),
    Rule("distribution", "distribution", f"{_OF_A_CYCLE} type"),
    Rule("cycle_min", "minimum", _OF_A_CYCLE),
    Rule("cycle_mode", "mode", _OF_A_CYCLE),
    Rule("cycle_max", "maximum @time | maximum time | maximum cycle_time", _OF_A_CYCLE),
    Rule("cycle_time", "cycle_time | cycle", f"{_OF_A_CYCLE} whole speed"),
    Rule("cycle_time", "takt", _OF_A_CYCLE, Rank.WEAK),
    Rule(
        "cycle_time",
        " | ".join(
            f"{what} {time}"
            for what in ("process", "service", "machine", "station", "run", "production")
            for time in ("time", "duration", "@time")
        ),
        "qualifier whole",
    ),
    Rule(
        "cycle_time",
        "@time @per_part | @time @per_count | time @per_part | time @per_count | @time @number",
        f"{_OF_A_CYCLE} speed rate",
    ),
    Rule("cycle_time", "time | duration", "qualifier", Rank.WEAK),
    Rule("mtbf", "mtbf | failure between | failure to time | failure interval", _OF_AN_UPTIME),
    Rule("mtbf", "failure to @time | failure to @counts | uptime", _OF_AN_UPTIME),
    Rule("failure_rate", "failure rate | failure frequency", f"{_OF_AN_UPTIME} lambda"),
    Rule(
        "failure_rate",
        "failure @per_time | failure @per_count",
        f"{_OF_AN_UPTIME} count number name lambda",
    ),
    Rule("repair_rate", "repair rate | repair @per_time", f"{_OF_A_STOP} mu"),
    Rule("mttr", "mttr | repair | downtime | failure duration | failure length", _OF_A_REPAIR),
    Rule("mttr", "@time /failure | @time failure mean", _OF_A_REPAIR),
    Rule(
        "availability",
        "availability | uptime @share | reliability @share",
        f"{_OF_A_SHARE} run failure",
    ),
    Rule(
        "unavailability",
        "unavailability | downtime @share | failure share @share",
        f"{_OF_A_SHARE} reliability",
    ),
    Rule("oee", "oee", _OF_A_SHARE),
    Rule("scrap", "scrap | yield loss | quality loss", _OF_A_SHARE),
    Rule("rework", "rework", f"{_OF_A_SHARE} quality to"),
    Rule("yield", "yield | good | quality rate | quality @share | rendement", _OF_A_SHARE),
    Rule("interarrival_time", "interarrival | arrival between | arrival interval", "time"),
    Rule("arrival_rate", "arrival | lambda", "rate"),
    Rule(
        "rate",
        "@per_time speed | @per_time output | @per_time size | @per_time production"
        "| @per_time rendement | @per_time rate | @per_time @counts | @per_time @container",
        f"{_OF_A_STATION} service run cycle maximum whole line mu good count takt",
    ),
    Rule("rate", "rate | speed | mu", f"{_OF_A_STATION} service production run maximum whole"),
    Rule(
        "buffer_cost",
        " | ".join(
            f"{x} {y}" for x in ("cost", "investment", "@currency") for y in ("buffer", "places")
        ),
        f"{_OF_A_BUFFER} extra",
    ),
    Rule("buffer_cost", "cost @container"),
    Rule(
        "server_cost",
        "investment | cost machine | cost machines | cost station | @currency machine",
        "extra qualifier each cost parallel",
    ),
    Rule("server_cost", "cost @currency", "extra", Rank.WEAK),
    Rule("buffer", _ROOM, _OF_A_BUFFER),
    Rule("parts_per_container", "container @counts | container size", "qualifier"),
    Rule("batch", "container count", "qualifier"),
    Rule("lot_size", "container count", "qualifier"),
    Rule("capacity", "size", "maximum"),
    Rule(
        "servers",
        "machines | parallel | machine count | station count",
        "number name line qualifier process available run",
    ),
    Rule("servers", "count | number @counts", "", Rank.WEAK),
    Rule("servers", "available @counts | available count", "number", Rank.WEAK),
    *_PLANT_RULES,
    Rule("clock", "clock", "failure"),
    Rule(
        "next",
        "next | route | to | downstream station | downstream machine | before station | before machine",
        "station machine process name id",
    ),
    Rule(
        "previous",
        "previous | from | upstream station | upstream machine | after station | after machine",
        "station machine process name id",
    ),
    Rule("type", "type", "element station machine process"),
    Rule("line", "line", "name id number production"),
    Rule("name", "station", f"{_A_LABEL} machine"),
    Rule("machine", "machine", _A_LABEL),
    Rule("name", "process | name | element", _A_LABEL),
    Rule("order", "order", "number line"),
    Rule("id", "id | number | description"),
    Rule("batch", "container", "", Rank.WEAK),
]

# The names of the manual. A column under one of them goes before any other with its meaning.
_STANDARD_NAMES = """name, station, station name, machine, machine name, workstation, work center,
work centre, operation, process, stage, step, cycle time, ct, cycle, service time, processing time,
process time, operation time, machine time, machining time, time, distribution, dist,
cycle time distribution, service distribution, cv, coefficient of variation, cycle time cv, cov,
variability, sd, std, std dev, stdev, standard deviation, cycle time sd, servers, machines,
no of machines, number of machines, nr of machines, num machines, no of servers, number of servers,
num servers, parallel machines, parallel servers, machine count, server count, parallel, buffer,
buffer size, buffer places, buffer capacity, buffer before, input buffer, buffer in front,
queue capacity, queue size, mtbf, mttf, time between failures, time to failure, uptime, mttr,
time to repair, repair time, repair, downtime, clock, failure clock, scrap, scrap rate, reject rate,
rejects, scrap share, rework, rework rate, rework share, next, next station, successor, routing,
route, goes to, arrival rate, arrivals, lambda, buffer cost, cost per buffer place, cost per place,
cost per buffer, place cost, server cost, machine cost, cost per machine, cost per server"""
_STANDARD = {phrase_of(name).words for name in _STANDARD_NAMES.split(",")}
_STANDARD_KINDS = ("label", "text", "share", "count", "room", "money")  # whose asides may be notes


def claim_of(phrase: Phrase) -> Claim | None:
    """None unless every word has a part in the meaning. Only a buffer or a standard name may have an unknown aside."""
    is_standard = phrase.words in _STANDARD and not phrase.unknown
    if phrase.unknown:
        return None
    for rule in RULES:
        if not (rule.fits(phrase) and _suits(rule.meaning, phrase.unit)):
            continue
        takes_asides = is_standard and KINDS[rule.meaning] in _STANDARD_KINDS
        if phrase.unknown_asides and not (takes_asides or rule.meaning == "buffer"):
            return None
        is_qualified = not phrase.concepts.isdisjoint({"qualifier", "whole"})
        rank = min(rule.rank, Rank.QUALIFIED) if is_qualified else rule.rank
        meaning = _narrowed(rule.meaning, phrase)
        return Claim(meaning, Rank.STANDARD if is_standard else rank) if meaning else None
    return None


def standard_claim(phrase: Phrase, title: str) -> tuple[Claim, Phrase] | None:
    """For a standard name whose brackets make no sense, as in `Machine cost (EUR/year)`.

    They then count as unknown words, but for a unit that suits.
    """
    bare, _, aside = title.replace("[", "(").partition("(")
    claim = claim_of(phrase_of(bare))
    if not (aside and claim and claim.rank == Rank.STANDARD):
        return None
    if KINDS[claim.meaning] not in _STANDARD_KINDS or "metres" in phrase.concepts:
        return None
    unit = replace(suiting(claim.meaning, phrase.unit), time=None, per_count=None)
    return claim, replace(phrase_of(bare), unit=unit, unknown_asides=(aside.rstrip(")] "),))


def suiting(meaning: str, unit: Unit) -> Unit:
    """As much of the unit as makes sense for the meaning."""
    names = unit.given & _UNIT_FIELDS.get(KINDS.get(meaning, ""), set())
    kept = Unit(**{name: getattr(unit, name) for name in names})
    return kept if meaning not in KINDS or _suits(meaning, kept) else replace(kept, number=None)


def _suits(meaning: str, unit: Unit) -> bool:
    kind = KINDS[meaning]
    if not unit.given <= _UNIT_FIELDS[kind]:
        return False
    if kind == "rate" and unit.per_part and meaning != "failure_rate":
        return False
    if kind == "time" and meaning.startswith(("mtbf", "mttr")):
        return not unit.given & {"per_count", "per_part", "container", "number"}
    if meaning == "parts_per_cycle":
        return unit.container is None
    if meaning in _CONTAINERS:
        is_own = unit.container in (None, *_CONTAINERS[meaning])
        return is_own and not unit.given & {"per_count", "per_part", "number"}
    if meaning == "shift":
        return unit.per_time in (None, "d")
    if unit.number and kind != "label" and not unit.container:
        return bool(unit.counts) if kind == "time" else kind != "room" and unit.number in (1e3, 1e6)
    return True


def _narrowed(meaning: str, phrase: Phrase) -> str | None:
    container = phrase.unit.container
    if meaning == "parts_per_container" and container in LOTS | BATCHES:
        return "lot_size" if container in LOTS else "batch"
    if (
        meaning == "shift" and "shift" in phrase.per
    ):  # as "hours per shift", of which a day has several
        return None
    return _with_side(meaning, phrase) if meaning in ("buffer", "transit") else meaning


def _with_side(meaning: str, phrase: Phrase) -> str | None:
    concepts = phrase.concepts
    if concepts & {"next", "previous"}:  # the buffer before the next station is after this one
        is_after, is_before = "next" in concepts, "previous" in concepts
    else:
        is_after = bool(concepts & {"after", "downstream", "output"})
        is_before = bool(concepts & {"before", "upstream"})
    return None if is_after and is_before else f"{meaning}_after" if is_after else meaning


def names_a_side(phrase: Phrase) -> bool:
    return not phrase.concepts.isdisjoint(_A_SIDE)
