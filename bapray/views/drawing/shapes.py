"""The pieces of SVG that a drawing is made of. All text is escaped here."""

import math
from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

Point = tuple[float, float]
INK, LINE, QUIET = "#243142", "#8793a3", "#4d5b6e"
BOLD = 'font-weight="600"'
DASHED = 'stroke-dasharray="5 3"'
BUFFER_HEIGHT = 26
_BEND = 6  # rounded, so that a wire that joins another differs from one that crosses it


def svg(width: float, height: float, parts: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" width="{width:g}" role="img" '
        'font-family="system-ui, sans-serif"><defs><marker id="head" viewBox="0 0 8 8" refX="8" refY="4" '
        f'markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z" fill="{LINE}"/></marker></defs>'
        f"{''.join(parts)}</svg>"
    )


def image_source(picture: str) -> str:
    return f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"


def group(title: str, parts: Iterable[str]) -> str:
    return f"<g><title>{escape(title)}</title>{''.join(parts)}</g>"


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}\u2026"


def label(
    x: float,
    y: float,
    words: str,
    size: int,
    style: str = "",
    colour: str = INK,
    anchor: str = "middle",
) -> str:
    place = f'x="{x:g}" y="{y:g}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}" fill="{colour}" {style}>{escape(words)}</text>'


def _rectangle(x: float, y: float, width: float, height: float, radius: int, style: str) -> str:
    return (
        f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" rx="{radius}" {style}/>'
    )


def box(left: float, top: float, width: float, height: float, fill: str, flag: str) -> str:
    outline = f'stroke="{INK}" stroke-width="2.5"' if flag else f'stroke="{LINE}"'
    return _rectangle(left, top, width, height, 8, f'fill="{fill}" {outline}')


def flag(middle: float, top: float, word: str) -> str:
    return label(middle, top - 5, word, 11, 'font-weight="700"')


def buffer(left: float, y: float, width: float, outline: str = f'stroke="{LINE}"') -> str:
    """Its right end lies under the box."""
    top = y - BUFFER_HEIGHT / 2
    return _rectangle(left, top, width + 6, BUFFER_HEIGHT, 5, f'fill="white" {outline}')


def conveyor(left: float, y: float, width: float) -> str:
    """A buffer on rollers."""
    rollers = (
        f'<circle cx="{left + width * step / 5:g}" cy="{y + BUFFER_HEIGHT / 2:g}" r="3" fill="{QUIET}"/>'
        for step in range(1, 5)
    )
    return buffer(left, y, width) + "".join(rollers)


def count(left: float, y: float, width: float, words: str, colour: str = INK) -> str:
    """The number in a buffer."""
    return label(left + width / 2, y + 4, words, 12 if len(words) < 5 else 9, BOLD, colour)


def diamond(x: float, y: float) -> str:
    return f'<path d="M{x - 6:g} {y:g}l6 -6l6 6l-6 6z" fill="{INK}"/>'


def arrow(path: str) -> str:
    return (
        f'<path d="{path}" fill="none" stroke="{LINE}" stroke-width="1.3" marker-end="url(#head)"/>'
    )


def wire(points: Sequence[Point], colour: str = LINE, width: float = 1.3, style: str = "") -> str:
    """Through the points, with a head that points to the right."""
    x, y = points[-1]
    steps = [f"M{points[0][0]:g} {points[0][1]:g}"]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        (x1, y1), (x2, y2) = _near(corner, before), _near(corner, after)
        steps.append(f"L{x1:g} {y1:g}Q{corner[0]:g} {corner[1]:g} {x2:g} {y2:g}")
    path = f"{''.join(steps)}L{x - 6:g} {y:g}"
    return (
        f'<path class="wire" d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" {style}/>'
        f'<path d="M{x:g} {y:g}l-8 -4v8z" fill="{colour}"/>'
    )


def _near(corner: Point, other: Point) -> Point:
    share = min(_BEND / (math.dist(corner, other) or 1), 0.5)
    return corner[0] + share * (other[0] - corner[0]), corner[1] + share * (other[1] - corner[1])
