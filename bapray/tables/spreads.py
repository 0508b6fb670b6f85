"""A mean, a spread and perhaps the name of a distribution, as that distribution."""

import re
from statistics import fmean
from typing import Any

from bapray.errors import suggest
from bapray.tables.clock import Clock
from bapray.tables.columns import Entry
from bapray.tables.phrases import folded

_SPELLINGS = {
    "exponential": "exp expo negexp exponentiell exponentielle exponencial",
    "deterministic": "fixed constant const det fest konstant fixe constante fijo",
    "lognormal": "logn lognormale",
    "normal": "gaussian normale",
    "uniform": "unif gleich uniforme",
    "triangular": "tria dreieck triangulaire",
    "erlang": "",
    "gamma": "",
    "weibull": "",
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in [kind, *words.split()]}
_CV_ROUNDING = 0.01


def spread_of(
    mean: float, cv: Entry | None, sd: Entry | None, clock: Clock
) -> tuple[float | None, Entry | None]:
    """The cv, and the entry that it comes from."""
    stated = cv.share() if cv else None
    if sd is None:
        return stated, cv
    implied = sd.share() if sd.amount()[1].share else clock.time(sd) / mean
    if cv and abs(implied - (stated or 0)) > _CV_ROUNDING:
        raise cv.error("disagrees with the standard deviation in this row; keep one of them")
    return (stated, cv) if cv else (implied, sd)


def mean_of(time: dict[str, Any]) -> float:
    if "mean" in time:
        return float(time["mean"])
    return fmean(time[key] for key in ("min", "mode", "max") if key in time)


def stretched(time: dict[str, Any], factor: float) -> dict[str, Any]:
    """With the same shape."""
    sizes = (key for key in ("mean", "min", "mode", "max") if key in time and factor != 1)
    return time | {key: float(f"{time[key] * factor:.15g}") for key in sizes}


def usual_kind(cv: float | None) -> str:
    return "exponential" if cv in (None, 1) else "deterministic" if cv == 0 else "gamma"


def named_kind(entry: Entry) -> tuple[str, float | None]:
    """With the cv that the name gives, as `erlang-4` does."""
    squashed = re.sub(r"[\W_]|verteil(ung|t)", "", folded(entry.text))
    word = squashed.rstrip("0123456789")
    phases = int(squashed[len(word) :][:4] or 0)
    if word not in _KINDS or (word != squashed and not (word == "erlang" and phases)):
        raise entry.error(f"{entry.text!r:.40} is not known; {suggest(word, _SPELLINGS)}")
    return _KINDS[word], phases**-0.5 if phases else None


def distribution(kind: str, mean: float, cv: float | None, blamed: Entry) -> dict[str, Any]:
    if kind in ("exponential", "deterministic"):
        if cv not in (None, fixed := int(kind == "exponential")):
            raise blamed.error(f"{kind} times have a cv of {fixed}; clear it, or choose gamma")
        return {"dist": kind, "mean": mean}
    if cv is None or cv < 0:
        raise blamed.error(f"{kind} times need a `cv` of 0 or more; add it")
    if cv == 0:
        return {"dist": "deterministic", "mean": mean}
    if kind == "erlang":
        phases = round(cv**-2)
        if abs(max(phases, 1) ** -0.5 - cv) > 1.1 * _CV_ROUNDING:
            raise blamed.error(
                "Erlang times have a cv of 1, 0.71, 0.58, 0.5 and so on; correct it, or choose gamma"
            )
        return {"dist": kind, "mean": mean, "phases": phases}
    if kind in ("uniform", "triangular"):
        reach = cv * (3 if kind == "uniform" else 6) ** 0.5
        if reach > 1:
            raise blamed.error(
                f"{kind} times cannot have a cv above {cv / reach:.3f}; choose gamma"
            )
        ends = {"dist": kind, "min": mean * (1 - reach), "max": mean * (1 + reach)}
        return ends if kind == "uniform" else ends | {"mode": mean}
    return {"dist": kind, "mean": mean, "cv": cv}
