"""Files as the zip archives that a cluster takes."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

import bapray

PACKAGE = Path(bapray.__file__).parent


def files_in(folder: Path, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and "__pycache__" not in name.parts:
            yield prefix + name.as_posix(), path.read_bytes()


def write_zip(target: Path | IO[bytes], files: Iterable[tuple[str, bytes]]) -> None:
    """Without this machine's times and permissions, so that the same files make the same archive."""
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # Unix, and its mode
            is_text = name.endswith((".py", ".json"))
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED if is_text else None)


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    write_zip(buffer := io.BytesIO(), files)
    return buffer.getvalue()


def own_package() -> bytes:
    return zipped(files_in(PACKAGE, "bapray/"))
