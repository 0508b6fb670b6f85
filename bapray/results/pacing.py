"""At most one write a second to an object, which is all that Google Cloud Storage allows."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_GAP = 1.05  # seconds; Windows' clock ticks coarsely
_free_at: dict[str, float] = {}  # for the whole process, since several stores may name one folder
_guard = threading.Lock()


def seconds_until_free(key: str) -> float:
    return max(_free_at.get(key, 0) - time.monotonic(), 0)


@contextmanager
def turn(key: str) -> Iterator[None]:
    """Around a write or a deletion."""
    time.sleep(seconds_until_free(key))
    try:
        yield
    finally:
        with _guard:
            now = time.monotonic()
            for past in [other for other, moment in _free_at.items() if moment < now]:
                del _free_at[past]
            _free_at[key] = now + _GAP


class Latest:
    """Writes the newest of the states that it is given, as soon as it may, and keeps no one waiting until then.

    A state is files by name, which are written in their order.
    """

    def __init__(
        self,
        write: Callable[[str, bytes], None],
        seconds_until_free: Callable[[str], float],
        verify: Callable[[], None],
    ) -> None:
        self._write, self._seconds_until_free, self._verify = write, seconds_until_free, verify
        self._held: dict[str, bytes] = {}
        self._timer: threading.Timer | None = None
        self._failure: Exception | None = None
        self._lock = threading.RLock()

    def offer(self, files: dict[str, bytes]) -> None:
        """A file that only an earlier state has is written too, first."""
        with self._lock:
            self._raise_failure()
            self._held = {name: x for name, x in self._held.items() if name not in files} | files
            if not (delay := max(map(self._seconds_until_free, self._held))):
                self._write_held()
            elif self._timer is None:
                self._timer = threading.Timer(delay, self._flush_unattended)
                self._timer.daemon = True
                self._timer.start()

    def flush(self) -> None:
        with self._lock:
            self._raise_failure()
            if self._held:
                self._cancel_timer()
                self._verify()
                self._write_held()

    def _write_held(self) -> None:
        self._cancel_timer()
        held, self._held = self._held, {}  # after a failure, the last state written stands
        for name, content in held.items():
            self._write(name, content)

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _flush_unattended(self) -> None:
        with self._lock:
            if self._timer is threading.current_thread():  # not cancelled while it waited
                try:
                    self.flush()
                except Exception as error:
                    self._failure = error

    def _raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure
