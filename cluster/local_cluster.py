"""A Ray cluster of several nodes on this machine, to try `bapray submit` on. Ctrl-C ends it.

    python cluster/local_cluster.py --nodes 2

It listens on 127.0.0.1 only, calls no outside address, and ends no processes but its own.
"""

import argparse
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import requests

OBJECT_STORE_BYTES = 200_000_000


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class LocalCluster:
    """A head without CPUs. With `autoscale`, Ray's fake provider adds up to so many one-CPU nodes on demand."""

    def __init__(self, autoscale: int = 0) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="b", dir="/tmp"))  # short, for the sockets' sake
        self.address, self.url = f"127.0.0.1:{free_port()}", f"http://127.0.0.1:{free_port()}"
        self.client_address = f"ray://127.0.0.1:{free_port()}"
        self.token = os.environ.get("RAY_AUTH_TOKEN") or secrets.token_hex(32)
        self.processes: list[subprocess.Popen[bytes]] = []
        self._autoscale = autoscale
        # With this file in its HOME, Ray does not ask the clouds' metadata addresses where it runs.
        (self.folder / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
        self.environment = os.environ | {
            "HOME": str(self.folder),
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "RAY_AUTH_TOKEN": self.token,
            "RAY_TMPDIR": str(self.folder),
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        }

    def __enter__(self) -> Self:
        ports = [
            f"--port={self.address.rpartition(':')[2]}",
            f"--dashboard-port={self.url.rpartition(':')[2]}",
        ]
        ports += [
            f"--ray-client-server-port={self.client_address.rpartition(':')[2]}",
            f"--dashboard-agent-listen-port={free_port()}",
        ]
        ports += ["--min-worker-port=0", "--max-worker-port=0"]
        options = [
            "-m",
            "ray.scripts.scripts",
            "start",
            "--head",
            "--block",
            "--num-cpus=0",
            "--include-log-monitor=false",
            *ports,
        ]
        options.append(f"--object-store-memory={OBJECT_STORE_BYTES}")
        if self._autoscale:
            (self.folder / "scaling.json").write_text(json.dumps(self._scaling()))
            options.append(f"--autoscaling-config={self.folder / 'scaling.json'}")
        fake = {
            "RAY_FAKE_CLUSTER": "1",
            "AUTOSCALER_UPDATE_INTERVAL_S": "1",
            "RAY_enable_autoscaler_v2": "0",
        }
        try:
            self._start(options, fake if self._autoscale else {})
        except BaseException:
            self.__exit__()
            raise
        return self

    def _scaling(self) -> dict[str, Any]:
        provider = {
            "type": "fake_multinode",
            "gcs_address": self.address,
            "use_node_id_as_ip": True,
        }
        return {
            "cluster_name": "local",
            "max_workers": self._autoscale,
            "upscaling_speed": 1.0,
            "idle_timeout_minutes": 5,
            "provider": provider
            | {"disable_node_updaters": True, "disable_launch_config_check": True},
            "auth": {},
            "head_node_type": "ray.head.default",
            "available_node_types": {
                "ray.head.default": {"resources": {"CPU": 0}, "node_config": {}, "max_workers": 0},
                "worker": {
                    "resources": {"CPU": 1},
                    "node_config": {},
                    "min_workers": 0,
                    "max_workers": self._autoscale,
                },
            },
            "file_mounts": {},
            **{
                f"{step}_commands": []
                for step in ("initialization", "setup", "head_setup", "worker_setup")
            },
            **{f"{node}_start_ray_commands": [] for node in ("head", "worker")},
            "cluster_synced_files": [],
        }

    def add_node(self, cpus: int = 1, **variables: str) -> subprocess.Popen[bytes]:
        return self._start([__file__, f"--join={self.address}", f"--cpus={cpus}"], variables)

    def _start(self, arguments: list[str], variables: dict[str, str]) -> subprocess.Popen[bytes]:
        before, log = self.nodes(), self.folder / f"node-{len(self.processes)}.log"
        command, environment = [sys.executable, *arguments], self.environment | variables
        with log.open("wb") as output:
            process = subprocess.Popen(
                command, env=environment, stdout=output, stderr=output, start_new_session=True
            )
        self.processes.append(process)
        deadline = time.monotonic() + 120
        while not self.nodes() - before:
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"a Ray node did not start:\n{log.read_text()}")
            time.sleep(0.3)
        return process

    def get(self, route: str, **query: Any) -> Any:
        return requests.get(
            self.url + route,
            params=query,
            headers={"Authorization": f"Bearer {self.token}"},
            timeout=10,
        ).json()

    def nodes(self) -> set[str]:
        """The ids of the living nodes."""
        with suppress(requests.RequestException, KeyError):
            return {
                x["node_id"]
                for x in self.get("/api/v0/nodes")["data"]["result"]["result"]
                if x["state"] == "ALIVE"
            }
        return set()

    @staticmethod
    def kill(node: subprocess.Popen[bytes]) -> None:
        """As if its machine had vanished."""
        with suppress(ProcessLookupError):
            os.killpg(node.pid, signal.SIGKILL)
        node.wait()

    def __exit__(self, *_: object) -> None:
        for process in reversed(self.processes):
            self.kill(process)
        shutil.rmtree(self.folder, ignore_errors=True)


def serve_as_node(address: str, cpus: int) -> None:
    """`ray start` will not join a cluster that is bound to loopback; Ray's own test clusters join like this."""
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    ports = {"min_worker_port": 0, "max_worker_port": 0, "dashboard_agent_listen_port": 0}
    settings = RayParams(
        gcs_address=address,
        include_log_monitor=False,
        runtime_env_dir_name=f"runtime_resources_{os.getpid()}",  # or nodes unpack jobs over each other
        num_cpus=cpus,
        object_store_memory=OBJECT_STORE_BYTES,
        **ports,
    )
    Node(settings, head=False)
    signal.pause()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--nodes", type=int, default=2, help="worker nodes")
    parser.add_argument("--cpus", type=int, default=1, help="of each worker node")
    parser.add_argument(
        "--autoscale", action="store_true", help="add one-CPU nodes only as work is pending"
    )
    parser.add_argument("--join", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.join:
        serve_as_node(arguments.join, arguments.cpus)
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        LocalCluster(arguments.nodes if arguments.autoscale else 0) as cluster,
    ):
        for _ in range(0 if arguments.autoscale else arguments.nodes):
            cluster.add_node(arguments.cpus)
        (cluster.folder / "token").write_text(cluster.token)  # the folder is this user's alone
        print(f"export RAY_AUTH_TOKEN=$(cat {cluster.folder / 'token'})")
        print(f"bapray run jobs/allon-table-2.yaml --address {cluster.address}")
        print(f"bapray run jobs/allon-table-2.yaml --address {cluster.client_address}")
        print(
            f"bapray submit jobs/allon-table-2.yaml --address {cluster.url} --out runs/first",
            flush=True,
        )
        cluster.processes[0].wait()


if __name__ == "__main__":
    main()
