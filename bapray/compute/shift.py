"""A Ray task that holds one CPU for some seconds, and does what its node's relay hands it meanwhile.

A task for each piece would cost Ray more than a millisecond, and may land in a new worker that has loaded nothing.
"""

import traceback
from contextlib import suppress
from multiprocessing.connection import Client
from typing import Any, NamedTuple

from bapray.compute.remote_call import Reply, execute, failure


class Kept(NamedTuple):
    """A large argument. It travels with its first call in a shift, and later its name alone does."""

    name: str
    value: Any = None


def work_a_shift(address: Any, key: bytes, number: int) -> None:
    kept: dict[str, Any] = {}
    with suppress(EOFError, ConnectionError), Client(address, authkey=key) as relay:
        relay.send(number)
        while True:
            call, shared = relay.recv()
            values = [kept.setdefault(*x) if isinstance(x, Kept) else x for x in shared]
            relay.send(_reply(call, values))


def _reply(call: bytes, shared: list[Any]) -> Reply:
    try:
        return execute(call, *shared)
    except Exception:
        return failure(traceback.format_exc())
