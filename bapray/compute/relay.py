"""The actor on each large node. It takes bundles, so that the driver pays once for many tasks.

It keeps a shift (see shift.py) going on each CPU that it needs, and gives a worker no task before it is warm.
Shifts are short, so that other jobs get their turn. They reach it on a socket of this machine, with a random key.
"""

import pickle
import random
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from multiprocessing import AuthenticationError
from multiprocessing.connection import Listener
from queue import Empty, SimpleQueue
from typing import Any, cast

import ray
from ray.exceptions import RayError

from bapray.compute.remote_call import Packed, Reply, pinned, reply_for
from bapray.compute.shift import Kept, work_a_shift

_SHIFT_SECONDS = (5, 15)  # at random, so that they do not all end together
_IDLE_SECONDS = 2  # after which a shift gives its CPU back
_STRAGGLER_SECONDS = 20  # after the first worker is warm, the node starts without the rest
_LOOK_SECONDS = 0.1
_CANCELLED = "it was cancelled"


@dataclass
class _Piece:
    packed: Packed
    reply: Future[Reply] = field(default_factory=Future)
    shift: int | None = None  # that runs it


@dataclass
class _WarmUp:
    packed: Packed
    replies: list[Reply] = field(default_factory=list)
    is_awaited: bool = True


class Relay:
    def __init__(self, node_id: str, cpus: int) -> None:
        self._work_a_shift, self._cpus = pinned(work_a_shift, node_id), cpus
        self._key = secrets.token_bytes(32)
        self._listener = Listener(authkey=self._key, backlog=cpus)
        self._waiting: SimpleQueue[_Piece | None] = SimpleQueue()  # None only wakes a shift
        self._bundles: dict[int, list[_Piece]] = {}
        self._shifts: dict[int, Any] = {}
        self._warm_ups: list[_WarmUp] = []
        self._wanted, self._wanted_until = 0, 0.0  # shifts
        self._failure: Reply | None = None  # of a shift that could not begin
        self._is_finished = False
        self._has_work = threading.Event()
        _start(self._admit)
        _start(self._keep_staffed)

    def run(self, bundle: bytes | tuple[int, list[Packed]]) -> bytes:
        """For a bundle's number and calls, their replies."""
        number, calls = pickle.loads(bundle) if isinstance(bundle, bytes) else bundle
        pieces = self._bundles[number] = [_Piece(packed) for packed in calls]
        for piece in pieces:
            self._waiting.put(piece)
        self._want(self._open_pieces())
        try:
            return pickle.dumps([piece.reply.result() for piece in pieces])
        finally:
            del self._bundles[number]

    def warm(self, packed: Packed) -> bytes:
        """Run a call in each worker, and in each that comes later."""
        self._warm_ups.append(warm_up := _WarmUp(packed))
        self._wake_all()
        deadline = float("inf")
        while len(warm_up.replies) < self._cpus and time.monotonic() < deadline:
            if self._is_finished or self._failure:
                return pickle.dumps([self._failure or _CANCELLED])
            self._want(self._cpus)
            if warm_up.replies:
                deadline = min(deadline, time.monotonic() + _STRAGGLER_SECONDS)
            time.sleep(_LOOK_SECONDS / 10)
        warm_up.is_awaited = False
        return pickle.dumps(list(warm_up.replies))

    def cancel(self, number: int) -> None:
        for piece in self._bundles.get(number, ()):
            if _answer(piece, _CANCELLED) and (shift := self._shifts.get(piece.shift or 0)):
                ray.cancel(shift)

    def finish(self) -> None:
        """Its workers would die with it, if they were still on a shift."""
        self._is_finished = True
        self._wake_all()
        for number in list(self._bundles):
            self.cancel(number)
        if shifts := list(self._shifts.values()):
            ray.wait(shifts, num_returns=len(shifts), timeout=_IDLE_SECONDS)
        self._listener.close()

    def _wake_all(self) -> None:
        for _ in range(len(self._shifts)):
            self._waiting.put(None)

    def _open_pieces(self) -> int:
        return sum(map(len, list(self._bundles.values())))

    def _want(self, shifts: int) -> None:
        """The most that were wanted of late count, so that the lull between two steps ends none."""
        shifts, now = min(shifts, self._cpus), time.monotonic()
        if shifts >= self._wanted or now > self._wanted_until:
            self._wanted, self._wanted_until = shifts, now + _IDLE_SECONDS
        if self._wanted > len(self._shifts):
            self._has_work.set()

    def _keep_staffed(self) -> None:
        numbers = count(1)
        while not self._is_finished:
            self._has_work.clear()
            self._want(self._open_pieces())
            while len(self._shifts) < self._wanted:
                number, address = next(numbers), self._listener.address
                self._shifts[number] = self._work_a_shift.remote(address, self._key, number)
            if not self._shifts:
                self._has_work.wait()
                continue
            ended, _ = ray.wait(list(self._shifts.values()), timeout=_LOOK_SECONDS)
            for number in [number for number, shift in self._shifts.items() if shift in ended]:
                self._note_end(self._shifts.pop(number))

    def _note_end(self, shift: Any) -> None:
        try:
            ray.get(shift)
        except RayError as error:
            if not isinstance(reply := reply_for(error), str):
                self._failure = reply
                for pieces in list(self._bundles.values()):
                    for piece in pieces:
                        _answer(piece, reply)

    def _admit(self) -> None:
        while not self._is_finished:
            with suppress(OSError, EOFError, AuthenticationError):
                _start(self._oversee, self._listener.accept())

    def _oversee(self, connection: Any) -> None:
        """One shift, which ends when its connection closes."""
        with connection, suppress(OSError, EOFError):
            worker, idle_since = _Worker(connection), time.monotonic()
            ends_at = idle_since + random.uniform(*_SHIFT_SECONDS)
            while worker.is_alive and not self._is_finished:
                if worker.warmed < len(self._warm_ups):
                    worker.warm(self._warm_ups[worker.warmed])
                elif self._may_leave(min(ends_at, idle_since + _IDLE_SECONDS)):
                    return
                elif piece := self._next_piece():
                    piece.shift = worker.shift
                    _answer(piece, worker.reply_to(piece.packed))
                    idle_since = time.monotonic()

    def _may_leave(self, due: float) -> bool:
        """Not during a warm-up: the next shift would get the same worker, and leave another cold."""
        return time.monotonic() > due and not any(each.is_awaited for each in self._warm_ups)

    def _next_piece(self) -> _Piece | None:
        try:
            piece = self._waiting.get(timeout=_IDLE_SECONDS / 4)
        except Empty:
            return None
        return None if piece is None or piece.reply.done() else piece


class _Worker:
    """The relay's end of a shift."""

    def __init__(self, connection: Any) -> None:
        self._connection, self._kept = connection, set[str]()
        self.shift: int = connection.recv()
        self.is_alive, self.warmed = True, 0

    def warm(self, warm_up: _WarmUp) -> None:
        self.warmed += 1
        reply = self.reply_to(warm_up.packed)
        if warm_up.is_awaited:
            warm_up.replies.append(reply)

    def reply_to(self, packed: Packed) -> Reply:
        call, shared = packed
        try:
            self._connection.send((call, list(map(self._carried, shared))))
            return cast(Reply, self._connection.recv())
        except (OSError, EOFError):
            self.is_alive = False
            return "its worker died"
        except RayError as error:
            return reply_for(error)

    def _carried(self, argument: Any) -> Any:
        if not isinstance(argument, ray.ObjectRef):
            return argument
        if (name := argument.hex()) in self._kept:
            return Kept(name)
        value = ray.get(argument)
        self._kept.add(name)
        return Kept(name, value)


def _answer(piece: _Piece, reply: Reply) -> bool:
    """False if it has its reply already."""
    try:
        piece.reply.set_result(reply)
    except InvalidStateError:
        return False
    return True


def _start(work: Callable[..., None], *arguments: Any) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()
