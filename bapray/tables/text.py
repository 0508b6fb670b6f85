"""Bytes to text, whichever way an editor or a spreadsheet saved them."""

import codecs
import unicodedata
from pathlib import Path

from bapray.errors import InputError
from bapray.model.notes import Note
from bapray.tables.held_files import MEND, may_be_held, patiently

_SECONDS_TO_SAVE = 2.0  # for Excel or OneDrive; someone is waiting at the prompt
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with patiently(lambda: path.open("rb"), _SECONDS_TO_SAVE) as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        is_held = isinstance(error, OSError) and may_be_held(error) and not path.is_dir()
        mend = MEND if is_held else "name a readable file"
        raise InputError(
            f"{path}: cannot be read ({getattr(error, 'strerror', error)}); {mend}"
        ) from None
    if len(content) > limit:
        raise InputError(
            f"{path}: larger than the limit of {limit // 2**20} MB; check that it is the right file"
        )
    return content


def decode(content: bytes, name: str, notes: list[Note]) -> str:
    """With plain line ends and spaces. A guess at the encoding is added to `notes`."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 8:
        encoding = (
            "utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le"
        )
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(
                f"{name}: is not a text file, or is damaged; save it again as UTF-8"
            ) from None
        text = content.decode("cp1252", errors="replace")
        notes.append(
            Note(
                "assumed",
                f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8.",
            )
        )
    if "\0" in (text := text.rstrip("\0")):
        line = text[: text.index("\0")].count("\n") + 1
        raise InputError(
            f"{name}, line {line}: holds a NUL character, so it is not plain text; save it again as UTF-8"
        )
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return unicodedata.normalize(
        "NFC", text.translate({0xA0: " ", 0x202F: " ", 0x200B: None, 0x2212: "-"})
    )
