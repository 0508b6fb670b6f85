"""Starting a private Ray, or joining a cluster."""

import os
import re
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bapray.compute.shipping import PACKAGE
from bapray.errors import BaprayError, InputError

# The head forks a server for each `ray://` client, and a race in gRPC kills some of them (Ray's issue 63202).
_LOST_FORK = re.compile("Starting Ray client server failed|Proxy failed to Connect to backend")
_TRIES = 3


@contextmanager
def connected(address: str | None = None, workers: int | None = None) -> Iterator[None]:
    """Without an address, a private Ray. One that the caller has started is used, and left running."""
    import ray

    from bapray.compute import local_ray

    if ray.is_initialized():
        yield
        return
    with ExitStack() as stack:
        if address is None:
            local_ray.start(stack, workers)
        else:
            stack.callback(ray.shutdown)
            _join(address)
        yield


def _join(address: str) -> None:
    import ray

    from bapray.compute.local_ray import QUIET

    if address.startswith("ray://") and find_spec("grpc") is None:
        raise BaprayError(
            f'{address} needs Ray Client; install it with: pip install "ray[client]=={ray.__version__}"'
        )
    if address != "auto":
        _require_listener(address)
    # A submitted job has the package in its runtime environment already.
    is_submitted = "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ
    # As a path, since Ray Client cannot copy a module.
    shipped = None if is_submitted else {"py_modules": [str(PACKAGE)], "excludes": ["__pycache__"]}
    for tries_left in reversed(range(_TRIES)):
        try:
            ray.init(address=address, runtime_env=shipped, **QUIET)
            return
        except Exception as error:
            if not tries_left or not _LOST_FORK.search(str(error)):
                raise BaprayError(
                    f"cannot join the Ray cluster at {address}: {error}\nCheck the address, RAY_AUTH_TOKEN, and "
                    "that the cluster runs the same versions of Ray and Python."
                ) from None
            ray.shutdown()


def _require_listener(address: str) -> None:
    """Ray itself would go on trying for minutes."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.hostname is None or parts.port is None:
            raise ValueError(address)
        socket.create_connection((parts.hostname, parts.port), timeout=10).close()
    except ValueError:
        raise InputError(
            f"--address: {address!r} will not do; give `auto`, host:port or ray://host:port"
        ) from None
    except OSError as error:
        raise BaprayError(
            f"no Ray cluster answers at {address} ({error}); check the address and the head"
        ) from None


def logs_folder() -> Path:
    """Of the node that this driver runs on."""
    import ray

    node: Any = ray._private.worker.global_worker.node
    return Path(node.get_logs_dir_path())
