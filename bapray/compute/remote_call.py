"""What a Ray worker runs, and how it is sent to one node. It imports little, since every worker pays for that."""

import gc
import pickle
import time
from importlib import import_module
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayError, RayTaskError, RuntimeEnvSetupError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from bapray.errors import BaprayError

# A pickled call, and the shared arguments that it refers to.
Packed = tuple[bytes, list[Any]]
# A pickled result; or why the task was lost; or the error that ends the command.
Reply = bytes | str | BaprayError


class Shared(NamedTuple):
    """Stands for an argument that travels apart from the call."""

    position: int


def execute(call: bytes, *shared: Any) -> bytes:
    """Calls and results travel as plain bytes, which cost the driver far less than Ray's own serialisation."""
    function, arguments = pickle.loads(call)
    started = time.perf_counter()
    try:
        result = function(*(shared[x.position] if isinstance(x, Shared) else x for x in arguments))
    except BaprayError as error:
        result = error  # as a value, so that its message arrives without Ray's traceback
    return pickle.dumps((result, time.perf_counter() - started))


def on_node(node_id: str) -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(node_id, soft=False)


def pinned(function: Any, node_id: str) -> Any:
    """As a task for one CPU of that node. The dispatcher sends a lost one again, and anywhere."""
    remote: Any = ray.remote
    return remote(
        num_cpus=1, max_retries=0, enable_task_events=False, scheduling_strategy=on_node(node_id)
    )(function)


def failure(cause: str) -> BaprayError:
    lacks_module = "ModuleNotFoundError" in cause
    mend = "\nInstall bapray's dependencies on every node of the cluster." if lacks_module else ""
    return BaprayError(f"a task failed on Ray: {cause}{mend}")


def reply_for(error: RayError) -> Reply:
    is_its_own = isinstance(error, RayTaskError) and not isinstance(error.cause, RayError)
    if is_its_own or isinstance(error, RuntimeEnvSetupError) or "ModuleNotFoundError" in str(error):
        return failure(str(error))
    return str(error) or type(error).__name__


def import_modules(names: tuple[str, ...]) -> None:
    gc.disable()  # importing makes many objects, and no garbage
    try:
        for name in names:
            import_module(name)
    finally:
        gc.enable()
