"""Tasks and the archive actor on Ray."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, cast

import ray
from ray.exceptions import RayActorError
from ray.util.client import ray as ray_client
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from bapray.compute.archive_actor import ArchiveActor
from bapray.compute.demand import Demand
from bapray.compute.dispatch import Dispatcher
from bapray.compute.ray_transport import Apart, RayTransport
from bapray.compute.remote_call import import_modules
from bapray.compute.workers import ActorLostError, Call, Capacity, Done, Task, WarmUp, Workers
from bapray.search.goals import Goals

_LARGEST_CARRIED = 20_000  # bytes; a smaller argument costs less than a reference to it would


class OnRay(Workers):
    def __init__(self, may_grow: bool) -> None:
        """`may_grow` unless the Ray is bapray's own."""
        is_on_a_node = not ray_client.is_connected()  # type: ignore[no-untyped-call]
        self._transport = RayTransport(
            ray.get_runtime_context().get_node_id() if is_on_a_node else None
        )
        self._dispatcher = Dispatcher(self._transport)
        self._demand = Demand() if may_grow else None

    def capacity(self) -> Capacity:
        return self._transport.capacity()

    def share(self, value: Any) -> Any:
        is_small = isinstance(value, bytes) and len(value) <= _LARGEST_CARRIED
        return Apart(value if is_small else ray.put(value))

    def start(self, tasks: Iterable[Task]) -> None:
        self._dispatcher.backlog.add(tasks)

    def collect(self) -> list[Done]:
        done = self._dispatcher.collect()
        if self._demand and self._demand.is_due():
            self._demand.show(self._transport.nodes(), *self._dispatcher.work_in_sight())
        return done

    def drop(self, spared: Iterable[Task] = ()) -> None:
        if ray.is_initialized():
            self._dispatcher.drop(spared)

    def prepare(self, warm_up: WarmUp) -> None:
        self._dispatcher.prepare(warm_up)

    def preload(self, *modules: str) -> None:
        self.hint(Call(import_modules, (modules,)))

    def hint(self, call: Call) -> None:
        for node in self._transport.nodes():
            if node.is_drivers:
                self._transport.on_each_cpu(node, call)

    def archive_actor(self, goals: Goals) -> ArchiveActor:
        return cast(ArchiveActor, _RemoteActor(goals))

    def close(self) -> None:
        """Leave nothing running on a Ray that outlives the command."""
        if self._demand and ray.is_initialized():
            self._demand.close()
            self._dispatcher.close()
            self._transport.close()


class _RemoteActor:
    """It is never restarted: a restarted actor would answer from an empty cache without a word."""

    def __init__(self, goals: Goals) -> None:
        # Beside the driver, which outlives spot workers, and without a CPU, which a small cluster cannot spare.
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=True)
        actor: Any = ray.remote(ArchiveActor)
        self._actor = actor.options(num_cpus=0, max_restarts=0, scheduling_strategy=here).remote(
            goals
        )

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def _call(self, method: str, *arguments: Any) -> Any:
        try:
            return ray.get(getattr(self._actor, method).remote(*arguments))
        except RayActorError as error:
            raise ActorLostError(str(error)) from None
