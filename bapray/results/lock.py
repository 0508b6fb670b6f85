"""One writer at a time for a folder."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from bapray.errors import InputError
from bapray.results.disk import unlimited
from bapray.results.lease import Lease
from bapray.results.store import Store

LOCK = ".lock"


@contextmanager
def exclusive(store: Store) -> Iterator[Callable[[], None]]:
    """Gives a function to call before each write; it raises if the folder has been taken over."""
    if store.path is None:
        with _leased(store) as verify:
            yield verify
        return
    path = unlimited(store.path / LOCK)
    # The system releases it when its process dies. On Windows that takes a moment, as does a virus scanner.
    lock = FileLock(path, timeout=2 if sys.platform == "win32" else 0)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise _taken(store) from None
    except OSError as error:
        raise InputError(
            f"{store.name}: cannot be written ({error.strerror}); choose another folder"
        ) from None
    try:
        yield lambda: None
    finally:
        lock.release()
        with suppress(OSError):
            path.touch()  # it marks the folder as bapray's, and filelock removes it on Windows


def _taken(store: Store) -> InputError:
    return InputError(
        f"{store.name}: another process is writing this run; wait for it, or stop it first"
    )


@contextmanager
def _leased(store: Store) -> Iterator[Callable[[], None]]:
    lease = Lease(store, LOCK)

    def verify() -> None:
        if not lease.is_held():
            raise _taken(store)

    if not lease.acquire():
        raise _taken(store)
    try:
        yield verify
    finally:
        lease.release()
