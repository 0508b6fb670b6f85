"""What a view wants shown at each station."""

from collections.abc import Mapping
from typing import NamedTuple

Places = Mapping[str, int | str]  # by the name of each buffer in which parts can wait


class Look(NamedTuple):
    caption: str
    fill: str = "#eef3f9"
    flag: str = ""  # a word above the box, which also gives it a strong outline
    queue: int | None = None  # in a live view: the parts in all of its buffers


def places_text(places: int | str, queue: int | None) -> str:
    if queue is None:
        return str(places).replace("unlimited", "\u221e")
    return f"{queue}/{places}".removesuffix("/unlimited")
