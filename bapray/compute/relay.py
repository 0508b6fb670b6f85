"""The actor on each large node that turns a bundle into tasks, so that the driver pays once for all of them."""

import asyncio
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayError

from bapray.compute.remote_call import Packed, Reply, execute, execute_and_meet, pinned, reply_for

_MEETING_SECONDS = 20  # after which the workers that are warm go on without the rest


class Relay:
    def __init__(self, node_id: str, cpus: int) -> None:
        self._execute = pinned(execute, node_id)
        self._execute_and_meet = pinned(execute_and_meet, node_id)
        self._cpus, self._awaited, self._all_met = cpus, 0, asyncio.Event()

    async def run(self, calls: list[Packed]) -> list[Reply]:
        tasks = [self._execute.remote(call, *shared) for call, shared in calls]
        return [await _reply(task) for task in tasks]

    async def warm(self, packed: Packed) -> list[Reply]:
        """Run a call once in each worker."""
        (call, shared), itself = packed, ray.get_runtime_context().current_actor
        self._awaited, self._all_met = self._cpus, asyncio.Event()
        tasks = [self._execute_and_meet.remote(itself, call, *shared) for _ in range(self._cpus)]
        return await asyncio.gather(*map(self._reply_ending_the_meeting, tasks))

    async def _reply_ending_the_meeting(self, task: Any) -> Reply:
        """One that ends early has failed, and will never come."""
        reply = await _reply(task)
        self._all_met.set()
        return reply

    async def meet(self) -> None:
        self._awaited -= 1
        if not self._awaited:
            self._all_met.set()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._all_met.wait(), _MEETING_SECONDS)


async def _reply(task: Any) -> Reply:
    try:
        return bytes(await task)
    except RayError as error:
        return reply_for(error)
