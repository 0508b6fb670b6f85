"""A private Ray for one command: on loopback, with only the processes that tasks and an actor need.

That takes Ray's private API. tests/compute/test_local_ray.py guards it, and Ray's version is bounded.
"""

import logging
import os
import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any
from unittest.mock import patch

import ray
from ray._private import ray_constants, services, utils
from ray._private.node import Node

from bapray.results.disk import remove_scratch

QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
_TOKEN = secrets.token_hex(32)  # one for the process, since Ray remembers the first
_SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name: bind 127.0.0.1, and probe no route
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
_POLL_SECONDS = 0.02
_LONGEST_TEMP_FOLDER = 28  # Ray's socket paths add about 80 characters, and end at 107


def start(stack: ExitStack, workers: int | None) -> None:
    """It ends with the stack."""
    parent = tempfile.gettempdir()
    too_deep = len(parent) + 10 > _LONGEST_TEMP_FOLDER and sys.platform != "win32"
    folder = tempfile.mkdtemp(prefix="b", dir="/tmp" if too_deep else parent)
    stack.callback(remove_scratch, folder)
    token = os.environ.get("RAY_AUTH_TOKEN") or _TOKEN
    stack.enter_context(patch.dict(os.environ, _SETTINGS | {"RAY_AUTH_TOKEN": token}))
    # Ray has read these two from the environment when it was imported.
    stack.enter_context(
        patch.multiple(ray_constants, ENABLE_RAY_CLUSTER=False, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False)
    )
    started: list[Any] = []
    stack.callback(_stop, started)
    with (
        # The API server asks cloud metadata addresses even with the dashboard off. The monitors are for the
        # autoscaler and for showing workers' output.
        patch.multiple(Node, start_api_server=_skip, start_monitor=_skip, start_log_monitor=_skip),
        # Told that the dashboard's packages are missing, Ray starts its lean agent: no HTTP port, and 2 s less.
        patch.object(utils, "get_dashboard_dependency_error", return_value=ImportError()),
        patch.object(services, "start_ray_process", _noting(services.start_ray_process, started)),
        patch.object(services, "get_node", _patiently(services.get_node)),
    ):
        ray.init(
            address="local", num_cpus=workers, include_dashboard=False, _temp_dir=folder, **QUIET
        )


def _skip(*_: Any, **__: Any) -> None:
    pass


def _noting(start_process: Callable[..., Any], started: list[Any]) -> Callable[..., Any]:
    """So that they can be ended even if the start is interrupted."""

    def start_and_note(command: list[str], *more: Any, **options: Any) -> Any:
        entry = start_process(list(map(_with_spare_worker, command)), *more, **options)
        started.append(entry.process)
        return entry

    return start_and_note


def _with_spare_worker(argument: str) -> str:
    """Ray starts a worker for each CPU ahead of need, and the actor takes one of them."""
    flag, _, value = argument.partition("=")
    return f"{flag}={int(value) + 1}" if flag == "--num_prestart_python_workers" else argument


def _patiently(get_node: Callable[..., Any]) -> Callable[..., Any]:
    """Ray asks for the new node without a pause, which takes a core from the processes that it waits for."""

    def ask(*arguments: Any) -> Any:
        time.sleep(_POLL_SECONDS)
        return get_node(*arguments)

    return ask


def _stop(started: list[Any]) -> None:
    with patch.object(Node, "kill_all_processes", _skip):
        try:
            ray.shutdown()
        finally:
            _kill(started)


def _kill(started: list[Any]) -> None:
    """They and their children hold nothing that has to be saved, and ending them gently takes over a second."""
    import psutil  # Ray brings its own

    children: list[Any] = []
    for process in started:
        with suppress(psutil.Error):
            children += (
                psutil.Process(process.pid).children(recursive=True)
                if process.poll() is None
                else []
            )
    for process in started + children:
        with suppress(psutil.Error):
            process.kill()
    for process in started:
        process.wait()
