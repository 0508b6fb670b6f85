"""A folder on a local disk or in an object store, whose files appear whole or not at all."""

import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from bapray.errors import BaprayError, InputError
from bapray.results import disk, pacing
from bapray.results.conditional import Conditional, conditional
from bapray.tables.held_files import patiently, reason_and_mend

# A password may hold slashes and at-signs, and so may the path after it.
_USER = re.compile(r"(?P<name>[^/:@?\[]*)(?P<password>:[^@?]*)?(@[^/?]*)?@")
_PORT_AND_PATH = re.compile(r":\d+/")
_WITHOUT_PORTS = ("s3", "gs", "gcs")
# Before the @ they have a container, an account, `anonymous` or a user's name, which is part of the address.
_NAMING_A_USER = ("abfs", "abfss", "gs", "gcs", "hdfs", "viewfs")


def is_uri(location: str) -> bool:
    return bool(re.match(r"[a-zA-Z][a-zA-Z0-9+.-]+://", location))


def without_secrets(location: str) -> str:
    """A location fit to print or store: no password or key."""
    if not is_uri(location):
        return location
    scheme, _, rest = location.partition("://")
    if (user := _USER.match(rest)) and (
        scheme.lower() in _WITHOUT_PORTS or not _PORT_AND_PATH.match(user["password"] or "")
    ):
        kept = f"{user['name']}@" if scheme.lower() in _NAMING_A_USER else ""
        location = f"{scheme}://{kept}{rest[user.end() :]}"
    return re.sub(
        r"(?i)([?&][^=&]*(?:secret|token|key|password|sig)[^=&]*=)[^&]*", r"\1***", location
    )


class Store:
    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.location = location = os.fspath(location)
        self.name = without_secrets(location)
        self._root: str
        try:
            self._files, self._root = (
                fs.FileSystem.from_uri(location)
                if is_uri(location)
                else (fs.LocalFileSystem(), location)
            )
        except (OSError, ValueError, pa.ArrowException) as error:
            raise InputError(
                f"{self.name}: cannot be opened ({self._reason(error)}); give a folder or a URI such as s3://bucket/run"
            ) from None
        self.path: Path | None = None
        if self._files.type_name == "local":
            disk.require_valid_name(self._root)
            self.path = Path(self._root).expanduser().absolute()
        self._root = self._root.rstrip("/")

    def _reason(self, error: Exception) -> str:
        if isinstance(error, OSError):
            return reason_and_mend(error).replace(self.location, self.name)
        return str(error).replace(self.location, self.name)

    @contextmanager
    def _failing_to(self, action: str) -> Iterator[None]:
        try:
            yield
        except (OSError, pa.ArrowException) as error:
            raise BaprayError(f"{self.name}: cannot {action}: {self._reason(error)}") from None

    def _full(self, name: str) -> str:
        return f"{self._root}/{name}" if name else self._root

    def _type(self, name: str) -> Any:
        with self._failing_to("be reached"):
            if self.path is None:
                return self._files.get_file_info(self._full(name)).type
            try:
                mode = patiently(disk.unlimited(self.path / name).stat).st_mode
            except (FileNotFoundError, NotADirectoryError):
                return fs.FileType.NotFound
            return fs.FileType.Directory if stat.S_ISDIR(mode) else fs.FileType.File

    def exists(self, name: str = "") -> bool:
        return bool(self._type(name) != fs.FileType.NotFound)

    def is_file(self) -> bool:
        return bool(self._type("") == fs.FileType.File)

    def names(self, folder: str = "", *, recursive: bool = True) -> list[str]:
        """The files under a folder, sorted; without `recursive`, its folders too."""
        with self._failing_to("be listed"):
            if self.path is not None:
                names = disk.names_under(disk.unlimited(self.path / folder), recursive)
                return sorted(f"{folder}/{name}" if folder else name for name in names)
            found = self._files.get_file_info(fs.FileSelector(self._full(folder), True, recursive))
        return sorted(
            info.path.removeprefix(self._root).lstrip("/")
            for info in found
            if info.is_file or not recursive
        )

    def read(self, name: str) -> bytes:
        with self._failing_to(f"read {name}"):
            if self.path is not None:
                return patiently(disk.unlimited(self.path / name).read_bytes)
            with self._files.open_input_stream(self._full(name), None) as file:
                return bytes(file.read())

    def write(self, name: str, content: bytes) -> None:
        with self._failing_to(f"write {name}"):
            if self.path is not None:
                disk.write_atomically(self.path / name, content)
                return
            # An object appears when it is complete.
            with self.turn(name), self._files.open_output_stream(self._full(name), None) as file:
                file.write(content)

    def delete(self, name: str) -> None:
        with self._failing_to(f"delete {name}"):
            if self.path is not None:
                patiently(disk.unlimited(self.path / name).unlink)
                return
            with self.turn(name):
                self._files.delete_file(self._full(name))

    def turn(self, name: str) -> AbstractContextManager[None]:
        """Waits until an object may be changed again."""
        return pacing.turn(self._full(name))

    def seconds_until_free(self, name: str) -> float:
        """How long a write would wait for its turn."""
        return 0 if self.path else pacing.seconds_until_free(self._full(name))

    def conditional(self, name: str) -> Conditional | None:
        return conditional(self._files, self._full(name))

    def read_table(self, name: str) -> Any:
        with self._failing_to(f"read {name}"):
            return parquet_table(self.read(name))

    def write_table(self, name: str, table: Any) -> None:
        self.write(name, parquet_bytes(table))


def parquet_bytes(table: Any) -> bytes:
    buffer = io.BytesIO()
    pq.write_table(table, buffer, compression="zstd", write_statistics=False)
    return buffer.getvalue()


def parquet_table(content: bytes) -> Any:
    return pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)


def require_new(path: Path) -> None:
    disk.require_valid_name(str(path))
    if disk.unlimited(path).exists():
        raise InputError(f"{path}: exists already, and is left as it is; choose another name")


def write_new(path: Path, content: bytes) -> None:
    """Write a file that the user has named, but never over one that is there."""
    require_new(path)
    try:
        disk.write_atomically(path, content)
    except OSError as error:
        raise BaprayError(f"{path}: cannot be written: {reason_and_mend(error)}") from None
