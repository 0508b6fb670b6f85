"""Words of the commands that messages suggest, as the user's shell takes them."""

import re
import shlex
import sys

_WINDOWS_PIECE = r"""'((?:[^']|'')*)'|"([^"]*)"|([^\s'"]+)"""


def quoted(word: str) -> str:
    """Left bare where it can be."""
    if sys.platform == "win32":
        return word if re.fullmatch(r"[\w.:/\\~+-]+", word) else in_quotes(word)
    return shlex.quote(word)


def in_quotes(word: str) -> str:
    """Double quotes suit every shell, cmd included, unless one would expand something in them."""
    is_expanded = re.search(r'["`]|\$[^\s)\]=/]', word)
    if sys.platform == "win32":
        if is_expanded:
            return "'" + word.replace("'", "''") + "'"  # PowerShell's way
        # A last backslash would escape the quote.
        return '"' + re.sub(r"\\+$", "/", word) + '"'
    return shlex.quote(word) if is_expanded or re.search(r"[\\!]", word) else f'"{word}"'


def words_in(line: str) -> list[str]:
    """Raises ValueError for a quotation mark that is never closed."""
    if sys.platform == "win32":
        if re.sub(_WINDOWS_PIECE, "", line).strip():
            raise ValueError(line)
        return [
            re.sub(_WINDOWS_PIECE, _unquoted, word[0])
            for word in re.finditer(f"(?:{_WINDOWS_PIECE})+", line)
        ]
    return shlex.split(line)


def _unquoted(piece: re.Match[str]) -> str:
    return (piece[1] or "").replace("''", "'") or piece[2] or piece[3] or ""
