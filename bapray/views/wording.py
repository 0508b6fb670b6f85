"""A run's outcome in plain words, for the terminal, the report and the dashboard."""

from collections.abc import Iterable, Mapping, Sequence

from bapray.job import Job, decisions_of, goals_of, space_of
from bapray.model.decisions import Named
from bapray.model.metrics import COUNTED
from bapray.model.units import TimeUnit, with_unit
from bapray.results.display import Display
from bapray.results.landmarks import landmarks_of
from bapray.results.records import Design, Estimate, Selection, Summary
from bapray.views.instruction import choice_text, counted, in_a_row, instruction
from bapray.views.nouns import amount_at

LABELS = {
    "throughput": "throughput",
    "mean_wip": "mean WIP in buffers",
    "wip_percentile": "WIP percentile",
    "lead_time": "lead time",
    "loss_probability": "share of arrivals lost",
    "parts_in_line": "parts in the line",
    "good_lead_time": "lead time of good parts",
    "total_buffers": "buffer places",
    "total_servers": "machines",
    "cost": "cost",
}
_PLANT_STATES = {
    "setup": "changing to another product",
    "waiting": "waiting for a person",
    "off": "outside its shift",
}
WHERE = {"buffers": "before", "servers": "at"}
_MOST_NAMED = 12  # choices, in one sentence about a design
_LEAST_GAP = 1e-6  # that is put in words; a smaller one is rounding


def label(metric: str) -> str:
    return LABELS.get(metric, metric)


def about_states(stations: Mapping[str, Mapping[str, object]]) -> str:
    """Explains those states that only a plant has. Empty for a plain line."""
    present = {state for shares in stations.values() for state in shares}
    meanings = [f"`{state}` is {x}" for state, x in _PLANT_STATES.items() if state in present]
    return f"For a machine, {in_a_row(meanings)}." if meanings else ""


def vector(values: Iterable[object], most: int = 24) -> str:
    entries = [str(value) for value in values]
    return f"({', '.join(entries[:most])}{', ...' if len(entries) > most else ''})"


def searched_kinds(job: Job) -> list[str]:
    return [kind for kind in ("buffers", "servers") if getattr(job.search, kind, None) is not None]


def searched_sizes(job: Job) -> list[tuple[str, str]]:
    """The kind and the name of each buffer and machine count that the search chooses."""
    space = space_of(job)
    decisions = [ladder.decision for ladder in space.ladders]
    return [(x.kind, space.decisions.name(x)) for x in decisions if not x.key]


def chosen_values(job: Job, design: Design | Named) -> dict[str, str]:
    """Those of `vary`, by their label."""
    return {
        each.label: choice_text(job.model, each, design.values[each.path])
        for each in decisions_of(job).varied
    }


def choices(job: Job, design: Design | Named) -> list[str]:
    """All that was chosen, each number with its station."""
    sizes, before = [], None
    for kind, name in searched_sizes(job):
        count = getattr(design, kind)[name]
        sizes.append(
            f"{f'{count:,}' if kind == before else counted(kind, count)} {WHERE[kind]} {name}"
        )
        before = kind
    texts = chosen_values(job, design)
    values = [
        amount_at(each.place, design.values[each.path]) or f"{each.label} {texts[each.label]}"
        for each in decisions_of(job).varied
    ]
    return [*sizes, *values]


def short(job: Job, design: Design | Named) -> str:
    """A design in a few words."""
    if len(named := choices(job, design)) <= _MOST_NAMED:
        return ", ".join(named)
    totals = [
        counted(kind, sum(x for x in getattr(design, kind).values() if x != "unlimited"))
        for kind in searched_kinds(job)
    ]
    return f"{' and '.join(totals)} in all" if totals else f"{', '.join(named[:_MOST_NAMED])}, ..."


def display_of(job: Job, summary: Summary | None) -> Display:
    return Display.of_summary(job.model.time_unit, summary)


def _with_figures(job: Job, display: Display, design: Design) -> str:
    """A design in a few words, and what it gives."""
    is_by_totals = len(choices(job, design)) > _MOST_NAMED
    said = [f"total_{kind}" for kind in searched_kinds(job)] if is_by_totals else []
    return f"{short(job, design)}, which gives {_figures(job, display, design, said)}"


def _figures(job: Job, display: Display, design: Design, said: Sequence[str] = ()) -> str:
    def figure(metric: str) -> str:
        estimate = design.metrics[metric]
        if metric in ("total_buffers", "total_servers"):
            return f"{counted(metric.removeprefix('total_'), int(estimate.mean or 0))} in all"
        return f"{label(metric)} {display.text(metric, estimate)}"

    return " and ".join(figure(name) for name in goals_of(job).metrics if name not in said)


def shown_metrics(design: Design) -> list[str]:
    """All but those that are 0 for lack of anything to count."""
    return [
        name
        for name, x in design.metrics.items()
        if x.mean != 0 or name not in ("cost", "loss_probability")
    ]


def recommendation(job: Job, summary: Summary) -> list[str]:
    """A headline, which says if it is in doubt, and the sentences that back it."""
    headline, *rest = _outcome(job, summary)
    if any(note.kind == "no_gain" for note in summary.warnings):
        headline, rest = (
            "No change is worth making.",
            [f"The best found: {_lower(headline)}", *rest],
        )
    elif summary.locks_up:
        headline, rest = (
            "No design was found that is safe from locking up.",
            [f"The best found: {_lower(headline)}", *rest],
        )
    elif _is_worse_than_today(job, summary):
        headline = (
            f"{headline[:-1]}, though today's {label(goals_of(job).aims[0].metric)} is better."
        )
    if summary.cut_short:
        headline = f"Search cut short by {summary.cut_short}. So far: {_lower(headline)}"
    return [headline, *rest]


def _is_worse_than_today(job: Job, summary: Summary) -> bool:
    """As a proposal may be that was asked to use less. Today's line may be no choice if there are limits."""
    goals = goals_of(job)
    gain = summary.gain.get(goals.aims[0].metric)
    if gain is None or gain.mean is None or goals.limits:
        return False
    return goals.aims[0].sign * gain.mean > (gain.half_width or 0)


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _outcome(job: Job, summary: Summary) -> list[str]:
    goals, display = goals_of(job), display_of(job, summary)
    if any(note.kind == "too_rare" for note in summary.warnings):
        return ["No design can be shown to meet the goal."]
    if summary.closest:
        return [
            f"No design meets the goal: {_limits(job, display)}.",
            f"The nearest is {short(job, summary.closest)}.",
        ]
    if summary.best is None:
        return _about_front(job, summary)
    best = summary.best
    sentences = [instruction(job, best), f"That gives {_figures(job, display, best)}."]
    if goals.limits and job.search:
        sentences.append(
            f"It meets what you require with {100 * job.search.confidence:g} % confidence: "
            f"{_limits(job, display)}."
        )
    if summary.today:
        sentences += _against_today(job, summary, summary.today)
    if near := summary.near_limit:
        sentences.append(f"Too near the limit to be sure of: {_with_figures(job, display, near)}.")
    if summary.selection and not goals.limits:
        sentences.append(_about_selection(summary.selection))
    return sentences


def _limits(job: Job, display: Display) -> str:
    return " and ".join(f"{label(x.metric)} of {display.limit(x)}" for x in goals_of(job).limits)


def _against_today(job: Job, summary: Summary, today: Design) -> list[str]:
    if today.deadlock:
        return [f"Today's line ends in deadlock, at {', '.join(today.deadlock)}."]
    sentences, display = [], display_of(job, summary)
    totals = [f"total_{kind}" for kind in searched_kinds(job)]
    for name in dict.fromkeys([*goals_of(job).metrics, *totals]):
        gain, now = summary.gain[name], today.metrics[name]
        if not gain.mean or now.mean is None:
            continue
        todays = display.text(name, now)
        if name in COUNTED:
            lower = "less" if name == "cost" else "fewer"
            side = "more" if gain.mean > 0 else lower
            sentences.append(f"{_capitalised(name)}: {abs(gain.mean):,.10g} {side} than today.")
        elif gain.half_width is not None and abs(gain.mean) <= gain.half_width:
            sentences.append(f"Its {label(name)} cannot be told from today's {todays}.")
        else:
            side = "above" if gain.mean > 0 else "below"
            sentences.append(f"Its {label(name)} is {_size_of(gain, now)} {side} today's {todays}.")
    return sentences


def _capitalised(metric: str) -> str:
    return label(metric)[0].upper() + label(metric)[1:]


def _size_of(gain: Estimate, now: Estimate) -> str:
    """Without its sign, and in per cent of today's value unless that is 0."""
    scale = 100 / abs(now.mean) if now.mean else 1
    size = Estimate(
        mean=abs(gain.mean or 0) * scale, half_width=gain.half_width and gain.half_width * scale
    )
    return (str(size) if size.half_width else f"{size.mean:.3g}") + (" %" if now.mean else "")


def _about_selection(selection: Selection) -> str:
    opening = f"With {100 * selection.confidence:g} % confidence"
    if not selection.ties:
        return f"{opening} it is the best of the {selection.finalists} finalists."
    beyond = (
        ""
        if selection.gap <= selection.indifference
        else f" There was too little simulation to narrow that to {100 * selection.indifference:.2g} %."
    )
    gap = max(selection.gap, _LEAST_GAP)
    return (
        f"{opening} none of the {selection.finalists} finalists is better by more than {100 * gap:.2g} %; "
        f"{len(selection.ties)} cannot be told from it.{beyond}"
    )


def _about_front(job: Job, summary: Summary) -> list[str]:
    goals, display, front = goals_of(job), display_of(job, summary), summary.front
    names = " and ".join(label(aim.metric) for aim in goals.aims)
    sentences = [f"Choose from {len(front)} designs that trade {names}."]
    for metric, _ in goals.aims:
        estimates = sorted((design.metrics[metric] for design in front), key=lambda x: x.mean or 0)
        ends = f"{display.cell(metric, estimates[0])} to {display.text(metric, estimates[-1])}"
        sentences.append(f"{_capitalised(metric)}: from {ends}.")
    knee, beating = landmarks_of(goals, summary)
    if knee is not None:
        sentences.append(
            f"The knee, beyond which gains come dearly, is design {knee + 1}: "
            f"{_with_figures(job, display, front[knee])}."
        )
    if summary.today and not summary.today.deadlock:
        sentences.append(f"Today's line has {_figures(job, display, summary.today)}.")
    if beating:
        metric, sign = goals.aims[0]
        choice = min(
            (front[row] for row in beating), key=lambda x: sign * (x.metrics[metric].mean or 0)
        )
        count = "1 design beats" if len(beating) == 1 else f"{len(beating)} designs beat"
        sentences.append(f"{count} it, such as {_with_figures(job, display, choice)}.")
    return sentences


def provenance(job: Job, summary: Summary, evaluations: int) -> str:
    tried = "1 design was" if evaluations == 1 else f"{evaluations:,} designs were"
    searched = f"{tried} tried with the {summary.search_engine} engine"
    if summary.search_engine in ("flow", "gem", "metamodel"):
        searched += ", an approximation"
    if summary.engine == "exact":
        return f"{searched}. The figures are exact."
    fresh = f"{summary.replications} fresh replications ({summary.engine})"
    text = f"{searched}. The figures come from {fresh}, with 95 % intervals."
    part_horizon, horizon = job.evaluation.part_horizon, summary.horizon or job.evaluation.horizon
    if summary.engine == "simulation" and part_horizon and horizon:
        share = f"{100 * part_horizon / horizon:.2g} %"
        text += f" The first {share} of each ran part by part, and corrects a continuous flow over all of it."
    return text


def busy_cores(cores: int | None, busy: float | None) -> str:
    if not cores or cores == 1 or busy is None:
        return ""
    share = f"{100 * busy:.0f} %" if busy >= 0.01 else "less than 1 %"
    return f"The {cores:,} cores were busy with the engine for {share} of the time."


def change(metric: str, gain: Estimate, now: Estimate) -> str:
    if not gain.mean:
        return "unknown" if gain.mean is None else "none"
    if metric in COUNTED:
        return f"{gain.mean:+,.10g}"
    return f"{'+' if gain.mean > 0 else '-'}{_size_of(gain, now)}"


def run_length(
    unit: TimeUnit | None, warmup: float | None, horizon: float, part_horizon: float | None = None
) -> str:
    def at(time: float) -> str:
        return with_unit(time, "time", unit, 3) if unit else f"{time:,.10g}"

    text = f"from time {at(warmup or 0)} to {at(horizon)}"
    if part_horizon:
        text += f"; part by part up to {at(part_horizon)}, which corrects a continuous flow"
    return text
