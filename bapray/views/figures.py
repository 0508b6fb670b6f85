"""Plotly figures as plain data, for the report and the dashboard."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from bapray.results.records import Design
from bapray.views import wording

Figure = dict[str, Any]
COLOURS = {
    "busy": "#2a9d8f",
    "blocked": "#f29e38",
    "starved": "#d5dbe3",
    "down": "#d1495b",
    "setup": "#8e6bbf",
    "waiting": "#5aa9e6",
    "off": "#5c6a7d",
}
PROPOSAL, TODAY = "#1d5fa8", "#8793a3"
_MOST_ROWS = 16  # more stations stand side by side instead


def text(name: object) -> str:
    """Plotly reads some HTML in labels."""
    return escape(str(name), quote=False)


def figure(
    traces: list[dict[str, Any]], x: str = "", y: str = "", height: int = 340, **layout: Any
) -> Figure:
    def axis(title: str, more: dict[str, Any]) -> dict[str, Any]:
        return {
            "title": {"text": text(title)},
            "automargin": True,
            "gridcolor": "#e9edf2",
            "zeroline": False,
        } | more

    axes = {"xaxis": axis(x, layout.pop("xaxis", {})), "yaxis": axis(y, layout.pop("yaxis", {}))}
    look = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 34, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#243142"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "uirevision": "kept",
    }
    return {"data": traces, "layout": look | axes | layout}


def bars(
    names: Sequence[str], series: Mapping[str, tuple[Sequence[Any], str]], title: str, **layout: Any
) -> Figure:
    """A group of bars for each station; `series` holds values and a colour by name."""
    labels = [text(name) for name in names]
    traces = [
        {"type": "bar", "name": key, "x": labels, "y": list(values), "marker": {"color": colour}}
        for key, (values, colour) in series.items()
    ]
    return figure(traces, y=title, xaxis={"type": "category"}, showlegend=len(series) > 1, **layout)


def states_figure(
    stations: Mapping[str, Mapping[str, float | None]], bottleneck: str | None
) -> Figure:
    series = {
        state: ([shares[state] for shares in stations.values()], colour)
        for state, colour in COLOURS.items()
        if all(state in shares for shares in stations.values())
    }
    shares = {"tickformat": ".0%", "range": [0, 1]}
    chart = bars(list(stations), series, "share of time", barmode="stack", yaxis=shares)
    layout = chart["layout"]
    mark = {
        "text": "<b>bottleneck</b>",
        "bgcolor": "#243142",
        "font": {"color": "white"},
        "borderpad": 3,
    }
    position = list(stations).index(bottleneck) if bottleneck else None
    if len(stations) > _MOST_ROWS:
        mark |= {
            "x": position,
            "y": 0.45,
            "ax": 0,
            "ay": 45,
            "arrowhead": 2,
            "arrowcolor": "#243142",
        }
    else:
        for trace in chart["data"]:
            trace |= {
                "x": trace["y"],
                "y": trace["x"],
                "orientation": "h",
                "texttemplate": "%{x:.0%}",
                "textposition": "inside",
                "textangle": 0,
            }
        layout |= {
            "xaxis": layout["yaxis"],
            "yaxis": layout["xaxis"] | {"range": [len(stations) - 0.5, -0.5]},
        }
        layout |= {
            "height": 110 + 38 * len(stations),
            "uniformtext": {"mode": "hide", "minsize": 11},
        }
        mark |= {"x": 0.01, "y": position, "xanchor": "left", "showarrow": False}
    layout["annotations"] = [] if position is None else [mark]
    return chart


def allocation_figure(kind: str, proposal: Design, today: Design | None) -> Figure:
    designs = {"today": (today, TODAY), "proposal": (proposal, PROPOSAL)}
    series = {
        name: (
            [None if count == "unlimited" else count for count in getattr(design, kind).values()],
            colour,
        )
        for name, (design, colour) in designs.items()
        if design
    }
    names = list(getattr(proposal, kind))
    # The buffers of assemblies have long names, which stand upright when there are many.
    has_long_names = len(names) > _MOST_ROWS and not proposal.servers.keys() >= set(names)
    return bars(
        names, series, wording.label(f"total_{kind}"), height=400 if has_long_names else 280
    )


def error_bars(table: Any, metric: str, factor: float) -> dict[str, Any]:
    column = f"{metric}_half_width"
    return (
        {"array": numbers(table[column] * factor), "thickness": 1, "width": 2}
        if column in table
        else {"visible": False}
    )


def numbers(column: Any) -> list[float | None]:
    return [
        float(f"{value:.7g}") if np.isfinite(value) else None
        for value in np.asarray(column, np.float64)
    ]
