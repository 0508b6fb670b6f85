"""A run folder as one zip file, to travel without shared storage."""

import zipfile
from pathlib import Path, PurePosixPath

from bapray.errors import BaprayError
from bapray.results.folder import CHECKPOINT, MANIFEST, RunFolder
from bapray.results.store import Store


def pack(store: Store, target: Path) -> None:
    folder = RunFolder(store)
    folder.manifest()
    uncommitted = folder.uncommitted(folder.checkpoint().parts)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
        for name in store.names():
            if not PurePosixPath(name).name.startswith(".") and name not in uncommitted:
                is_compressed = name.endswith(".parquet")
                bundle.writestr(
                    name, store.read(name), zipfile.ZIP_STORED if is_compressed else None
                )


def _leads_outside(name: str) -> bool:
    return name.startswith("/") or ".." in PurePosixPath(name).parts or "\\" in name or ":" in name


def unpack(source: Path, store: Store) -> None:
    """The checkpoint and the manifest go last, so that a folder cut short never passes for a run."""
    try:
        with zipfile.ZipFile(source) as bundle:
            names = bundle.namelist()
            if any(map(_leads_outside, names)):
                raise zipfile.BadZipFile("it names a path outside the folder")
            for name in sorted(names, key=lambda name: (name == MANIFEST, name == CHECKPOINT)):
                store.write(name, bundle.read(name))
    except zipfile.BadZipFile as error:
        raise BaprayError(f"the results arrived damaged ({error}); fetch them again") from None
