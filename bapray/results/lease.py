"""Object stores have no locks. The owner keeps rewriting a file; one that stands still has been abandoned.

Where the store has conditional writes, no two writers can both replace the lease that they have seen.
"""

import json
import secrets
import threading
import time
from contextlib import suppress

from bapray.errors import BaprayError
from bapray.results.conditional import UnavailableError, Version
from bapray.results.store import Store

_HEARTBEAT = 2.0  # seconds
_PATIENCE = 4 * _HEARTBEAT
_PAUSE = 0.5


class Lease:
    def __init__(self, store: Store, name: str) -> None:
        self._store, self._name, self._owner = store, name, secrets.token_hex(8)
        self._conditional = store.conditional(name)
        self._stopped = threading.Event()
        self._heart = threading.Thread(target=self._keep_renewing, daemon=True)

    def acquire(self) -> bool:
        seen, deadline = self._read(), time.monotonic() + _PATIENCE
        while seen is not None and time.monotonic() < deadline:
            time.sleep(_PAUSE)
            if (now := self._read()) and now.content != seen.content:
                return False
            seen = now
        self._write_over(seen)
        # Older releases write without a condition, and some stores ignore it. The later write then stands.
        time.sleep(_PAUSE)
        if not self.is_held():
            return False
        self._heart.start()
        return True

    def is_held(self) -> bool:
        return self._is_mine(self._read_plainly())

    def stop_renewing(self) -> None:
        self._stopped.set()
        self._heart.join()

    def remove(self) -> None:
        """Unless another has taken it over."""
        if (seen := self._read()) is None or not self._is_mine(seen):
            return
        if self._conditional and seen.tag:
            with suppress(UnavailableError), self._store.turn(self._name):
                self._conditional.delete(seen.tag)
                return
        if self.is_held():
            self._store.delete(self._name)

    def _keep_renewing(self) -> None:
        while not self._stopped.wait(_HEARTBEAT):
            with suppress(BaprayError):
                if self._is_mine(seen := self._read()):
                    self._write_over(seen)

    def _is_mine(self, seen: Version | None) -> bool:
        return seen is not None and self._owner.encode() in seen.content

    def _read(self) -> Version | None:
        time.sleep(self._store.seconds_until_free(self._name))  # not between reading and writing
        if self._conditional:
            try:
                return self._conditional.read()
            except UnavailableError:
                self._conditional = None
        return self._read_plainly()

    def _read_plainly(self) -> Version | None:
        try:
            return Version(self._store.read(self._name))
        except BaprayError:
            if self._store.exists(self._name):
                # It was written meanwhile, or the fault lasts.
                return Version(self._store.read(self._name))
            return None

    def _write_over(self, seen: Version | None) -> None:
        content = json.dumps({"owner": self._owner, "beat": time.time()}).encode()
        if self._conditional and (seen is None or seen.tag):
            try:
                with self._store.turn(self._name):
                    self._conditional.write(content, seen.tag if seen else None)
                return
            except UnavailableError:
                self._conditional = None
            now = self._read()
            if (now and now.content) != (seen and seen.content):
                return
        self._store.write(self._name, content)
