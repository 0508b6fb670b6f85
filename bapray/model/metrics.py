"""The metrics that bapray knows, and which way each should go."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from bapray.model.network import Model
from bapray.model.units import Dimension

Direction = Literal["min", "max"]

MEASURED = (
    "throughput", "mean_wip", "wip_percentile", "lead_time", "loss_probability",
    "parts_in_line", "good_lead_time",
)  # fmt: skip
# These have no long-run value where a queue is unstable.
OF_STOCK = frozenset({"mean_wip", "wip_percentile", "lead_time", "parts_in_line", "good_lead_time"})
COUNTED = ("total_buffers", "total_servers", "cost")
DIRECTIONS: dict[str, Direction] = {
    name: "max" if name == "throughput" else "min" for name in (*MEASURED, *COUNTED)
}
METRIC_DIMENSIONS: dict[str, Dimension] = {
    "throughput": "rate",
    "lead_time": "time",
    "good_lead_time": "time",
}
STATION_STATES = ("busy", "blocked", "starved", "down", "mean_queue")
# In a set-up, waiting for a person, and outside its shift. Only a model that has them reports them.
PLANT_STATES = ("setup", "waiting", "off")


def states_of(model: Model, varied: Iterable[tuple[str, ...]] = ()) -> tuple[str, ...]:
    """The shares of time that its stations report, and `mean_queue` last. `varied` keys may add some."""
    given = {key for station in model.stations for key, value in station if value}
    given |= {keys[0] for keys in varied}
    is_used = {
        "setup": "setup" in given,
        "waiting": bool(model.crews),
        "off": "shift" in given,
    }
    return (*STATION_STATES[:-1], *filter(is_used.get, PLANT_STATES), STATION_STATES[-1])


def activity(shares: Mapping[str, Any]) -> Any:
    """The share of its open hours in which a station is neither starved nor blocked. NaN if unknown."""

    def share(state: str) -> Any:
        return np.asarray(shares.get(state, 0), np.float64)

    held_up = sum(np.nan_to_num(share(state)) for state in ("down", "setup", "waiting"))
    return (share("busy") + held_up) / np.maximum(1 - np.nan_to_num(share("off")), 1e-12)
