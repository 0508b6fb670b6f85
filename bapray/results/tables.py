"""Designs and their metrics as flat, named columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from bapray.model.decisions import Decision, Decisions
from bapray.model.domains import UNLIMITED, Options, Steps, as_text, is_number
from bapray.model.metrics import COUNTED
from bapray.numerics.arrays import Floats, Ints


def design_table(
    decisions: Decisions, designs: Ints, metrics: Mapping[str, tuple[Floats, Floats]], **others: Any
) -> Any:
    """`metrics` holds means and half-widths. An unlimited buffer and an unknown value are empty cells."""
    model, columns = decisions.model, dict[str, Any]()
    for index in model.buffered:
        columns[f"buffer_{model.buffer_names[index]}"] = _counts(
            decisions.entries("buffers", designs)[:, index]
        )
    for index, name in enumerate(model.names):
        columns[f"servers_{name}"] = _counts(decisions.entries("servers", designs)[:, index])
    for decision in decisions.varied:
        entries = designs[:, decisions.column(decision)]
        columns[decision.path] = (
            _values(decision, entries) if decision.kind == "values" else _counts(entries)
        )
    for name, (means, half_widths) in metrics.items():
        is_count = name in ("total_buffers", "total_servers")
        columns[name] = (
            pa.array(means.astype(np.int64)) if is_count else pa.array(means, mask=np.isnan(means))
        )
        if name not in COUNTED:
            columns[f"{name}_half_width"] = pa.array(half_widths, mask=np.isnan(half_widths))
    return pa.table(
        columns
        | {name: np.array(np.broadcast_to(value, len(designs))) for name, value in others.items()}
    )


def _counts(entries: Ints) -> Any:
    return pa.array(entries, pa.int32(), mask=entries == UNLIMITED)


def _values(decision: Decision, entries: Ints) -> Any:
    """Numbers if all that it may take are numbers, and else text, so that all parts of a table agree."""
    used, which = np.unique(entries, return_inverse=True)
    values, domain = [decision.value(entry) for entry in used.tolist()], decision.domain
    if isinstance(domain, Steps) or (
        isinstance(domain, Options) and all(map(is_number, domain.values))
    ):
        return pa.array([float(value) for value in values], pa.float64()).take(which)
    return pa.array(list(map(as_text, values)), pa.string()).take(which)


def designs_in(decisions: Decisions, table: Any) -> Ints:
    """The designs of a table that `design_table` has made, or of its DataFrame."""
    model, designs = decisions.model, np.tile(decisions.today, (len(table), 1))
    for index in model.buffered:
        places = np.asarray(table[f"buffer_{model.buffer_names[index]}"], np.float64)
        decisions.entries("buffers", designs)[:, index] = np.nan_to_num(places, nan=UNLIMITED)
    for index, name in enumerate(model.names):
        decisions.entries("servers", designs)[:, index] = np.asarray(table[f"servers_{name}"])
    for decision in decisions.of_values:
        cells = np.asarray(table[decision.path]).tolist()
        designs[:, decisions.column(decision)] = [decision.domain.entry(cell) for cell in cells]
    return designs
