"""One writer at a time for a folder."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from bapray.errors import BaprayError, InputError
from bapray.results.disk import unlimited
from bapray.results.lease import Lease
from bapray.results.store import Store

LOCK = ".lock"


@contextmanager
def exclusive(store: Store, manifest: str | None = None) -> Iterator[Callable[[], None]]:
    """Gives a function to call before each write; it raises if the folder has been taken over.

    The lock's file marks the folder as bapray's, so a lease stays behind if the `manifest` was never written.
    """
    if store.path is None:
        with _leased(store, manifest) as verify:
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
            path.touch()  # filelock removes it on Windows


def _taken(store: Store) -> InputError:
    return InputError(
        f"{store.name}: another process is writing this run; wait for it, or stop it first"
    )


@contextmanager
def _leased(store: Store, manifest: str | None) -> Iterator[Callable[[], None]]:
    lease = Lease(store, LOCK)

    def verify() -> None:
        if not lease.is_held():
            raise _taken(store)

    if not lease.acquire():
        raise _taken(store)
    try:
        yield verify
    finally:
        lease.stop_renewing()
        with suppress(BaprayError):
            if manifest is None or store.exists(manifest):
                lease.remove()
