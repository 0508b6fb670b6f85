"""Files on a local disk, by Windows' rules as well."""

import ntpath
import os
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from bapray.errors import InputError
from bapray.tables.held_files import patiently

_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?")
_LONGEST_PLAIN_PATH = 200  # Windows ends at 260 characters, and a run's files add to their folder's
_SECONDS_FOR_SCRATCH = 1.0


def require_valid_name(path: str) -> None:
    """Windows would write to a device, a hidden stream or a folder of another name, or fail obscurely."""
    if sys.platform == "win32":
        for part in PureWindowsPath(ntpath.splitdrive(path)[1]).parts:
            if _DEVICE.fullmatch(part):
                problem = f"keeps the name {part} for a device"
            elif sign := re.search(r'[<>:"|?*\x00-\x1f]', part):
                problem = f"allows no {sign[0]!r} in a name"
            elif part != ".." and part.endswith((".", " ")):
                problem = "allows no dot or space at the end of a name"
            else:
                continue
            raise InputError(f"{path}: Windows {problem}; choose another name")


def unlimited(path: Path) -> Path:
    """In the form in which Windows takes a path of any length."""
    if sys.platform == "win32":
        full = ntpath.abspath(path)
        if len(full) > _LONGEST_PLAIN_PATH and not full.startswith("\\\\?\\"):
            return Path("\\\\?\\" + ("UNC" + full[1:] if full.startswith("\\\\") else full))
    return path


def names_under(folder: Path, recursive: bool) -> list[str]:
    """With forward slashes. No file is looked at, since a draft may vanish meanwhile."""
    try:
        entries = patiently(lambda: list(os.scandir(folder)))
    except (FileNotFoundError, NotADirectoryError):
        return []
    names = []
    for entry in entries:
        if recursive and entry.is_dir():
            names += [f"{entry.name}/{name}" for name in names_under(Path(entry), True)]
        else:
            names.append(entry.name)
    return names


def replace(draft: Path, path: Path) -> None:
    patiently(lambda: draft.replace(path))


def write_atomically(path: Path, content: bytes) -> None:
    """Parquet readers pass over the hidden draft, also one that a crash leaves behind."""
    path = unlimited(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    try:
        with patiently(lambda: draft.open("wb")) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        replace(draft, path)
    except BaseException:
        with suppress(OSError):  # or it would hide the cause
            draft.unlink()
        raise


def remove_scratch(folder: str) -> None:
    """A killed process lets go of its files a moment later. What stays is no reason to fail."""
    try:
        patiently(lambda: shutil.rmtree(folder), _SECONDS_FOR_SCRATCH)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
