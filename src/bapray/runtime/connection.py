"""Starting a private Ray, or joining a cluster."""

import logging
import os
import secrets
import shutil
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from urllib.parse import urlsplit

import bapray
from bapray.errors import BaprayError, InputError

_TOKEN = secrets.token_hex(32)  # one for the process, since Ray remembers the first
_LOCAL_SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name: bind 127.0.0.1, and probe no route
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
_LONGEST_TEMP_FOLDER = 28  # Ray's socket paths add about 80 characters, and end at 107


class Placement(NamedTuple):
    """Where work runs. By default on a Ray of bapray's own, with a worker for each core."""

    workers: int | None = None
    address: str | None = None
    in_process: bool = False

    def checked(self) -> "Placement":
        if sum([self.workers is not None, self.address is not None, self.in_process]) > 1:
            raise InputError("--workers, --address and --in-process exclude each other; give one")
        if self.workers is not None and not 1 <= self.workers <= 1024:
            raise InputError(f"--workers: {self.workers} will not do; give 1 to 1024")
        if self.address is not None and self.address.startswith(("http://", "https://")):
            raise InputError("--address: that is a Jobs API address; use `bapray submit`, or give the head's host:port")
        return self

    def for_work_of(self, seconds: float) -> "Placement":
        """Unless told where, stay in this process for work that would not repay starting Ray."""
        return Placement(in_process=True) if self == Placement() and seconds < 12 else self


@contextmanager
def connected(placement: Placement) -> Iterator[None]:
    """A Ray that the caller has started is used as it is, and left running."""
    import ray

    if ray.is_initialized():
        yield
        return
    with ExitStack() as stack:
        if placement.address is None:
            _start_local(stack, placement.workers)
        else:
            stack.callback(ray.shutdown)
            _join(placement.address)
        yield


def _start_local(stack: ExitStack, workers: int | None) -> None:
    """Ray's API server asks cloud metadata addresses even with the dashboard off, so it is not started."""
    import ray
    from ray._private import ray_constants, utils
    from ray._private.node import Node

    parent = tempfile.gettempdir()
    too_deep = len(parent) + 10 > _LONGEST_TEMP_FOLDER and sys.platform != "win32"
    folder = tempfile.mkdtemp(prefix="b", dir="/tmp" if too_deep else parent)
    stack.callback(shutil.rmtree, folder, ignore_errors=True)
    token = os.environ.get("RAY_AUTH_TOKEN") or _TOKEN
    stack.enter_context(patch.dict(os.environ, _LOCAL_SETTINGS | {"RAY_AUTH_TOKEN": token}))
    # Ray has read these two from the environment when it was imported.
    stack.enter_context(patch.multiple(ray_constants, ENABLE_RAY_CLUSTER=False, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False))
    stack.callback(ray.shutdown)
    # Told that the dashboard's packages are missing, Ray starts its lean agent: no HTTP port, and 2 s less.
    lean_agent = patch.object(utils, "get_dashboard_dependency_error", return_value=ImportError())
    with patch.object(Node, "start_api_server"), lean_agent:
        ray.init(address="local", num_cpus=workers, include_dashboard=False, _temp_dir=folder, **_QUIET)


def _join(address: str) -> None:
    import ray

    if address != "auto":
        _require_listener(address)
    # A submitted job has the package in its runtime environment already.
    shipped = None if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ else {"py_modules": [bapray]}
    try:
        ray.init(address=address, runtime_env=shipped, **_QUIET)
    except Exception as error:
        raise BaprayError(
            f"cannot join the Ray cluster at {address}: {error}\nCheck the address, RAY_AUTH_TOKEN, and that the "
            "cluster runs the same versions of Ray and Python."
        ) from None


def _require_listener(address: str) -> None:
    """Ray itself would go on trying for minutes."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.hostname is None or parts.port is None:
            raise ValueError(address)
        socket.create_connection((parts.hostname, parts.port), timeout=10).close()
    except ValueError:
        raise InputError(f"--address: {address!r} will not do; give `auto`, host:port or ray://host:port") from None
    except OSError as error:
        raise BaprayError(f"no Ray cluster answers at {address} ({error}); check the address and the head") from None


def logs_folder() -> Path:
    """Of the node that this driver runs on."""
    import ray

    node: Any = ray._private.worker.global_worker.node
    return Path(node.get_logs_dir_path())
