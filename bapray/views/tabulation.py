"""A run's designs as rows of text, the header first; for the terminal, the report and the dashboard."""

from collections.abc import Iterable, Mapping, Sequence

from bapray.job import Job, goals_of, space_of
from bapray.model.metrics import PLANT_STATES, STATION_STATES
from bapray.numerics.rows import evenly_spread
from bapray.results.display import Display
from bapray.results.landmarks import landmarks_of
from bapray.results.measurement import Assessment
from bapray.results.records import Design, Estimate, Summary
from bapray.views import wording
from bapray.views.instruction import counted

Rows = list[list[str]]
KNEE, BEATS_TODAY = "knee", "beats today"
_NOUNS = {"buffers": "places", "servers": "machines"}


def heading(display: Display, metric: str) -> str:
    return display.heading(wording.label(metric), metric)


def beside_today(summary: Summary) -> dict[str, Design]:
    """Today's line and the proposal, by their titles, as far as there are such."""
    designs = {"Today": summary.today, "Proposal": summary.best, "Nearest": summary.closest}
    return {title: design for title, design in designs.items() if design}


def comparison(job: Job, summary: Summary, designs: Mapping[str, Design]) -> Rows:
    """Their metrics side by side."""
    if not designs:
        return []
    display, rows = wording.display_of(job, summary), [["", *designs]]
    rows[0] += ["Change"] if summary.gain else []
    for name in wording.shown_metrics(list(designs.values())[-1]):
        row = [
            heading(display, name),
            *(display.cell(name, x.metrics[name]) for x in designs.values()),
        ]
        if gain := summary.gain.get(name):
            row.append(f"{'+' * ((gain.mean or 0) > 0)}{display.cell(name, gain)}")
        rows.append(row)
        if name == "throughput":
            products = by_product(display, *(x.throughput_by_product for x in designs.values()))
            rows += [each + [""] * bool(gain) for each in products]
    return rows


def by_product(display: Display, *throughputs: Mapping[str, Estimate]) -> Rows:
    """Rows to follow that of the throughput, with a column for each design."""

    def cell(estimate: Estimate | None) -> str:
        return display.cell("throughput", estimate) if estimate else "-"

    products = dict.fromkeys(name for each in throughputs for name in each)
    return [
        [
            display.heading(f"throughput of {name}", "throughput"),
            *(cell(x.get(name)) for x in throughputs),
        ]
        for name in products
    ]


def metrics_of(display: Display, names: Iterable[str], *results: Design | Assessment) -> Rows:
    """By the metrics' own names, with a column for each result and no header."""
    rows = []
    for name in names:
        rows.append(
            [display.heading(name, name), *(display.cell(name, x.metrics[name]) for x in results)]
        )
        if name == "throughput":
            rows += by_product(display, *(x.throughput_by_product for x in results))
    return rows


def stations_and_buffers(design: Design) -> list[str]:
    """Each station's name, and after an assembly's those of its buffers."""
    inputs: dict[str, list[str]] = {name: [] for name in design.servers}
    for buffer in (name for name in design.buffers if name not in inputs):
        owners = [name for name in inputs if buffer.startswith(f"{name} from ")]
        inputs[max(owners, key=len)].append(buffer)
    return [name for station, own in inputs.items() for name in (station, *own)]


def by_station(job: Job, designs: Mapping[str, Design]) -> Rows:
    """Their buffers and servers."""
    kinds = wording.searched_kinds(job) or list(_NOUNS)
    columns = {
        f"{title}: {_NOUNS[kind]}": getattr(x, kind)
        for kind in kinds
        for title, x in designs.items()
    }
    if len(designs) == 2:
        for kind in kinds:
            before, after = (getattr(design, kind) for design in designs.values())
            columns[f"Change: {_NOUNS[kind]}"] = {
                x: _difference(before[x], after[x]) for x in after
            }
    names = stations_and_buffers(next(iter(designs.values()))) if designs else job.model.names
    if "servers" not in kinds:  # an assembly's own row would be empty
        assemblies = {job.model.names[x.station] for x in job.model.buffers if x.key}
        names = [name for name in names if name not in assemblies]
    rows = [[name, *(str(x.get(name, "-")) for x in columns.values())] for name in names]
    return [["station", *columns], *rows]


def _difference(before: int | str, after: int | str) -> str:
    are_numbers = isinstance(before, int) and isinstance(after, int)
    return f"{int(after) - int(before):+}" if are_numbers and before != after else ""


def by_choice(job: Job, designs: Mapping[str, Design]) -> Rows:
    """A row for all that the search chooses."""
    sizes = [
        [
            f"{_NOUNS[kind]} {wording.WHERE[kind]} {name}",
            *(str(getattr(x, kind)[name]) for x in designs.values()),
        ]
        for kind, name in wording.searched_sizes(job)
    ]
    return [["", *designs], *sizes, *by_value(job, designs)[1:]]


def by_value(job: Job, designs: Mapping[str, Design]) -> Rows:
    """What they choose under `vary`; empty without it."""
    values = [wording.chosen_values(job, design) for design in designs.values()]
    rows = [[name, *(each[name] for each in values)] for name in (values[0] if values else ())]
    return [["value", *designs], *rows] if rows else []


def states(stations: Mapping[str, Mapping[str, float | None]]) -> Rows:
    """Empty if they were not measured."""

    def cell(key: str, value: float | None) -> str:
        return "-" if value is None else f"{value:.2f}" if key == "mean_queue" else f"{value:.1%}"

    if all(shares["busy"] is None for shares in stations.values()):
        return []
    *shares, queue = STATION_STATES
    present = next(iter(stations.values()))
    keys = [key for key in (*shares, *PLANT_STATES, queue) if key in present]
    rows = [[name, *(cell(key, x[key]) for key in keys)] for name, x in stations.items()]
    return [["station", *keys], *rows]


def marks(job: Job, summary: Summary) -> dict[int, str]:
    """By position in the front."""
    knee, beating = landmarks_of(goals_of(job), summary)
    marked = dict.fromkeys(beating, BEATS_TODAY)
    if knee is not None:
        marked[knee] = f"{KNEE}, {BEATS_TODAY}" if knee in marked else KNEE
    return marked


def design_list(
    job: Job, summary: Summary, designs: Sequence[Design], most_rows: int, most_columns: int
) -> tuple[Rows, int]:
    """A column for each choice; or if those are too many, for each of a few designs. Also gives how many it shows."""
    display, metrics = wording.display_of(job, summary), goals_of(job).metrics
    marked = marks(job, summary) if designs is summary.front else {}
    sizes, values = wording.searched_sizes(job), wording.chosen_values(job, designs[0])
    of_assemblies = sum(name not in designs[0].servers for _, name in sizes)  # twice as wide
    is_wide = len(sizes) + of_assemblies + len(values) > most_columns
    between = " " if is_wide else "\n"
    header = [
        "design",
        *(f"{_NOUNS[kind]} {wording.WHERE[kind]}{between}{name}" for kind, name in sizes),
    ]
    rows = [[*header, *values, *(heading(display, name) for name in metrics), *[""] * bool(marked)]]
    for row in _telling_rows(len(designs), marked, most_columns // 2 + 1 if is_wide else most_rows):
        design = designs[row]
        counts = [str(getattr(design, kind)[name]) for kind, name in sizes]
        figures = [display.cell(name, design.metrics[name]) for name in metrics]
        mark = [marked.get(row, "")] if marked else []
        rows.append(
            [str(row + 1), *counts, *wording.chosen_values(job, design).values(), *figures, *mark]
        )
    return [list(column) for column in zip(*rows, strict=True)] if is_wide else rows, len(rows) - 1


def _telling_rows(count: int, marked: Mapping[int, str], most: int) -> list[int]:
    """Evenly spread, and with the knee and the ends of those that beat today's."""
    beating = [row for row, mark in marked.items() if BEATS_TODAY in mark]
    musts = {*(row for row, mark in marked.items() if KNEE in mark), *beating[:1], *beating[-1:]}
    spread = evenly_spread(count, most if count <= most else max(most - len(musts), 2))
    return sorted({*spread.tolist(), *musts})


def alternatives(job: Job, summary: Summary) -> tuple[str, Rows]:
    """What each station would gain from all that is added, with a title."""
    space, today, display = space_of(job), summary.today, wording.display_of(job, summary)
    if not (summary.alternatives and space.addition and today and job.search):
        return "", []
    match space.addition.key:
        case ["vary", key]:
            added = f"With {key.removeprefix('*.')} changed by {job.search.vary[key].add}"
        case [kind]:
            added = f"With {counted(kind, getattr(job.search, kind).add)} added"
    title = f"{added} at one station" + ", and the rest as proposed" * (len(space.groups) > 1)
    if (replications := summary.alternatives[0].replications) < summary.replications:
        title += f" ({replications} replications)"
    metrics = goals_of(job).metrics
    rows = [
        ["station", *(x for name in metrics for x in (heading(display, name), "against today")), ""]
    ]
    for each in summary.alternatives:
        figures = []
        for name in metrics:
            figures.append(display.cell(name, each.metrics[name]))
            figures.append(wording.change(name, each.gain[name], today.metrics[name]))
        verdict = "chosen" if each.is_chosen else "" if each.is_feasible else "misses the goal"
        rows.append([each.station, *figures, verdict])
    return title, rows
