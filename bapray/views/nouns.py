"""Counting pallets and people by the names that users gave their loops and crews."""

import re

from bapray.model.paths import Place

_GENERIC = {"loops": ("pallet", "pallets"), "crews": ("person", "people")}
_PLURAL = re.compile(r".*[a-z]{2}(?<![sui])(?<!ic)s")  # not `press`, `chassis` or `logistics`
_IRREGULAR = re.compile(r".*([iosxz]|[cs]h)es")  # whose singular may take more than dropping the s


def amount_of(section: str, name: str, count: int, further: bool = False) -> str:
    """Such as `14 skids` and `1 more fitter`; for a name that is no plural, `2 people in maintenance`."""
    number = f"{count:,} more" if further else f"{count:,}"
    if _PLURAL.fullmatch(name) and not (count == 1 and _IRREGULAR.fullmatch(name)):
        return f"{number} {name[:-1] if count == 1 else name}"
    return f"{number} {_GENERIC[section][count != 1]} in {name}"


def amount_at(place: Place, value: object) -> str | None:
    """None unless the place holds the size of a crew or of a loop."""
    match place, value:
        case Place(None, ("crews" as section, name) | ("loops" as section, name, "count")), int(
            count
        ):
            return amount_of(section, name, count)
    return None
