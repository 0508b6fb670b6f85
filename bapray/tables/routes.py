"""Where each station's parts go next."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from bapray.errors import suggest
from bapray.model.base import as_key
from bapray.tables.columns import Entry
from bapray.tables.findings import Findings
from bapray.tables.machine import Context, Machine
from bapray.tables.meanings import Rank
from bapray.tables.naming import Draft
from bapray.tables.phrases import folded

_LONGEST = 2_000  # characters
_ROUTE = re.compile(r"(.+?)[ :=(]+(\d*[.,]?\d+ ?%?)\)?(?: ?[;,/|] ?| (?=\D)|$)")
_OR = re.compile(r" ?[;,/|] ?| (?:or|oder|ou|o) ", re.IGNORECASE)
_ASIDE = re.compile(r"(.+?) ?\(([^()]+)\)")
_RULES = {
    "first_free": "first_available erste_freie premier_libre primero_libre primera_libre",
    "shortest_queue": "shortest kurzeste_schlange file_la_plus_courte cola_mas_corta",
    "in_turn": "alternate alternating round_robin abwechselnd en_alternance alterno por_turnos",
}


def add_routes(drafts: Sequence[Draft], stations: list[dict[str, Any]], context: Context) -> None:
    findings = context.findings
    entries = [draft.machines[0].given("next") for draft in drafts]
    column = next((entry.column for entry in entries if entry), None)
    is_backward = column is not None and "before" in column.concepts and column.rank < Rank.CHOSEN
    _check_predecessors(drafts, "next" if is_backward else "previous", findings)
    if column is None or is_backward:
        return
    says_the_order = all(
        entry and entry.text.casefold() in following.aliases
        for entry, following in zip(entries, drafts[1:], strict=False)
    )
    leads_back = entries[-1] and any(entries[-1].text.casefold() in x.aliases for x in drafts)
    if column.rank < Rank.STANDARD and says_the_order and not leads_back:
        return
    for draft, station, entry in zip(drafts, stations, entries, strict=True):
        if entry:
            machine = Machine(draft.name, draft.machines[0], context)
            station |= _choice(entry, drafts, machine) or {"next": _targets(entry, drafts)}
    stations[-1].setdefault("next", "exit")


def _check_predecessors(drafts: Sequence[Draft], meaning: str, findings: Findings) -> None:
    for before, draft in pairwise(drafts):
        entry = draft.machines[0].given(meaning)
        if entry and entry.text.casefold() not in before.aliases:
            findings.warn(
                f"{entry.column.title!r} was not read, and does not follow the order of the rows. "
                "For other routes than a series line, add a column `next`."
            )


def _choice(entry: Entry, drafts: Sequence[Draft], machine: Machine) -> dict[str, Any] | None:
    """For a cell such as `Mill 1, Mill 2`, or `Mill 1 or Mill 2 (in turn)`."""
    text, names = entry.text[:_LONGEST], {draft.name for draft in drafts}
    if not _OR.search(text) or named(text, drafts) in names or re.search(r"[:=%]", text):
        return None
    rule, aside = machine.given("route_rule"), _ASIDE.fullmatch(text)
    if aside and named(_OR.split(text)[-1], drafts) not in names:
        text, rule = aside[1], entry.piece(aside[2])
    targets = [named(piece, drafts) for piece in _OR.split(text) if piece]
    if names.isdisjoint(targets):
        return None
    if rule is None and len(targets) > 1:
        machine.assume("a part goes to the first of its next stations that has room")
    return {"next": targets} | ({"route": _rule(rule)} if rule else {})


def _rule(entry: Entry) -> str:
    typed = as_key(folded(entry.text))
    for rule, others in _RULES.items():
        if typed in (rule, *others.split()):
            return rule
    raise entry.error(f"{entry.text!r:.40} is no way to choose a station; {suggest(typed, _RULES)}")


def _targets(entry: Entry, drafts: Sequence[Draft]) -> str | dict[str, float]:
    text = entry.text
    if any(text == draft.name for draft in drafts) or not re.search(r"[:=%]", text):
        return named(text, drafts)
    shares: dict[str, float] = {}
    end = 0
    for route in _ROUTE.finditer(text[:_LONGEST]):
        name, end = named(route[1].strip(), drafts), route.end()
        share = entry.piece(route[2]).share()
        shares[name] = shares.get(name, 0) + share
    if end < len(text):
        raise entry.error("write a station, `exit`, or shares such as `drill: 40%; mill: 60%`")
    return shares


def named(text: str, drafts: Sequence[Draft]) -> str:
    alike = [draft.name for draft in drafts if draft.name.casefold() == text.casefold()]
    alike = alike or [draft.name for draft in drafts if text.casefold() in draft.aliases]
    return alike[0] if len(alike) == 1 else text
