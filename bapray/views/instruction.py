"""What to do, in one sentence: the changes that lead from today's line to a design."""

from typing import cast

from bapray.job import Job, decisions_of, search_of, space_of
from bapray.model.decisions import Decision, Named, Size
from bapray.model.domains import as_text
from bapray.model.network import Model
from bapray.model.paths import dimension_at
from bapray.model.times import DIMENSIONS
from bapray.model.units import TimeUnit, with_unit
from bapray.results.records import Design, named_in
from bapray.search.bounds import allocations
from bapray.search.choice import TODAY
from bapray.views.nouns import amount_at

_LONGEST_LIST = 12
_WORDS = {"buffers": ("buffer place", "before"), "servers": ("machine", "at")}


def instruction(job: Job, best: Design) -> str:
    decisions = decisions_of(job)
    today = decisions.named(decisions.today)
    if named_in(best) == today:
        return "Keep the line as it is: no better design was found."
    allocated = dict(allocations(search_of(job)))
    uses, steps = [], []
    for kind in ("buffers", "servers"):
        allocation = allocated.get(kind)
        if allocation and allocation.add is None and TODAY not in (allocation.min, allocation.max):
            uses += _all_counts(kind, best, _searched(job, kind))
        else:
            steps += _changed_counts(kind, best, today)
    changed = [each for each in decisions.of_values if best.values[each.path] != each.today]
    amounts = [amount_at(each.place, best.values[each.path]) for each in changed]
    others = [each for each, amount in zip(changed, amounts, strict=True) if amount is None]
    if any(amounts):
        uses.insert(0, in_a_row(list(filter(None, amounts))))
    steps = [f"use {'; and '.join(uses)}"] * bool(uses) + steps + _settings(job.model, others, best)
    sentence = "; ".join(steps)
    return f"{sentence[0].upper()}{sentence[1:]}."


def counted(kind: str, count: int) -> str:
    return f"{count:,} {_WORDS[kind][0]}{'s' * (count != 1)}"


def _searched(job: Job, kind: Size) -> set[str]:
    space = space_of(job)
    return {space.decisions.name(x.decision) for x in space.ladders if x.decision.kind == kind}


def _all_counts(kind: Size, best: Design, searched: set[str]) -> list[str]:
    counts = {name: count for name, count in getattr(best, kind).items() if name in searched}
    noun, where = _WORDS[kind]
    if len(counts) > _LONGEST_LIST:
        return [f"{best.metrics[f'total_{kind}']} {noun}s, shared out as in the table"]
    listed = ", ".join(f"{count} {where} {name}" for name, count in counts.items())
    return [f"these {noun}s: {listed}"] if counts else []


def _changed_counts(kind: Size, best: Design, today: Named) -> list[str]:
    where, steps = _WORDS[kind][1], []
    changes: dict[str, dict[str, int]] = {"add": {}, "remove": {}}
    for name, count in getattr(best, kind).items():
        if count == (now := getattr(today, kind)[name]):
            continue
        if "unlimited" in (count, now):
            steps.append(f"make the buffer before {name} {count}")
        else:
            changes["add" if count > now else "remove"][name] = abs(count - now)
    for verb, counts in changes.items():
        if len(counts) > _LONGEST_LIST:
            steps.append(f"{verb} {counted(kind, sum(counts.values()))}, as in the table")
        elif counts:
            amounts = [
                f"{count:,}" if i else counted(kind, count)
                for i, count in enumerate(counts.values())
            ]
            pairs = [
                f"{amount} {where} {name}" for amount, name in zip(amounts, counts, strict=True)
            ]
            steps.append(f"{verb} {in_a_row(pairs)}")
    return steps


def _settings(line: Model, changed: list[Decision], best: Design) -> list[str]:
    if len(changed) > _LONGEST_LIST:
        return [f"set {len(changed)} values as in the table"]
    settings = [
        f"{each.label} to {choice_text(line, each, best.values[each.path])}" for each in changed
    ]
    return [f"set {in_a_row(settings)}"] if changed else []


def choice_text(line: Model, decision: Decision, value: object) -> str:
    """With its unit, if it is a time or a rate."""
    dimension = dimension_at(line, decision.place)
    if isinstance(value, int | float) and dimension and line.time_unit:
        return with_unit(value, dimension, line.time_unit, 6)
    if isinstance(value, dict) and dimension and line.time_unit:
        return value_text({key: _part_text(key, x, line.time_unit) for key, x in value.items()})
    return value_text(value)


def _part_text(key: str, value: object, unit: TimeUnit) -> object:
    has_unit = key in DIMENSIONS and isinstance(value, int | float)
    return with_unit(cast(float, value), DIMENSIONS[key], unit, 6) if has_unit else value


def value_text(value: object) -> str:
    """As it would be written in a job file."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {value_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, float):
        return f"{value:.8g}"
    return "none" if value is None else as_text(value)


def in_a_row(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
