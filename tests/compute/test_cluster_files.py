"""The cluster files, checked offline by what their consumers do with them."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import ray
import yaml
from botocore.session import get_session
from botocore.validate import ParamValidator
from commands import SHORT, assert_same_rows, cli, save
from lines import ROOT, series
from ray.autoscaler._private.kuberay.autoscaling_config import (
    _derive_autoscaling_config_from_ray_cr,
)
from ray.autoscaler._private.local.node_provider import (
    LocalNodeProvider,
    record_local_head_state_if_needed,
)
from ray.autoscaler._private.resource_demand_scheduler import ResourceDemandScheduler as SchedulerV1
from ray.autoscaler._private.util import prepare_config, validate_config, with_envs
from ray.autoscaler.v2.instance_manager.config import AutoscalingConfig
from ray.autoscaler.v2.scheduler import ResourceDemandScheduler, SchedulingRequest
from ray.autoscaler.v2.schema import AutoscalerInstance
from ray.autoscaler.v2.utils import ResourceRequestUtil
from ray.core.generated.autoscaler_pb2 import NodeState, ResourceRequestByCount
from ray.core.generated.common_pb2 import LABEL_OPERATOR_NOT_IN
from ray.core.generated.instance_manager_pb2 import Instance, NodeKind

from bapray import Job
from bapray.results.folder import RunFolder
from bapray.results.store import Store

# KubeRay's schema is large, and not part of this project: config/crd/bases/ray.io_rayjobs.yaml in its repository.
CRD = Path(os.environ.get("RAYJOB_CRD", ROOT.parent / "shared/reference/rayjobs-crd.yaml"))


def read(name):
    return yaml.safe_load((ROOT / "cluster" / name).read_text())


@pytest.mark.parametrize("name", ["aws.yaml", "gcp.yaml", "on-premises.yaml"])
def test_a_launcher_file_is_valid_and_opens_nothing(name):
    config = prepare_config(read(name))
    validate_config(config)
    assert (
        config["auth_mode"] == "token"
        and "--dashboard-host=127.0.0.1" in config["head_start_ray_commands"][-1]
    )
    assert "0.0.0.0" not in str(config) and "ray-wheels/latest" not in str(config)


def test_the_aws_nodes_fit_the_ec2_api():
    shape = get_session().get_service_model("ec2").operation_model("RunInstances").input_shape
    for node in read("aws.yaml")["available_node_types"].values():
        assert (
            not ParamValidator()
            .validate(node["node_config"] | {"MinCount": 1, "MaxCount": 1}, shape)
            .has_errors()
        )


def test_all_files_name_the_ray_that_bapray_needs():
    text = "".join(path.read_text() for path in (ROOT / "cluster").glob("*") if path.is_file())
    assert set(re.findall(r"(?:rayproject/ray:|rayVersion: )(\d+\.\d+)", text)) == {
        ray.__version__.rpartition(".")[0]
    }


def calls_to_ray(script):
    """Runs it in bash, with a `ray` that notes its arguments and variables, and knows no job."""
    Path("ray").write_text(
        f"#!{sys.executable} -S\nimport json, os, sys\n"
        "print(json.dumps([sys.argv[1:], dict(os.environ)]), file=open('calls', 'a'), flush=True)\n"
        "sys.exit(sys.argv[1:3] == ['job', 'status'])"
    )
    Path("ray").chmod(0o755)
    Path("calls").write_text("")
    subprocess.run(["/bin/bash", "-ce", "--", script], env={"PATH": str(Path.cwd())}, check=True)
    return [json.loads(line) for line in Path("calls").read_text().splitlines()]


def autoscaling_of(name):
    if name != "rayjob.yaml":
        return AutoscalingConfig(read(name), skip_content_hash=True)
    names = {"name": "bapray", "namespace": "default"}
    cluster = {"metadata": names, "spec": read(name)["spec"]["rayClusterSpec"]}
    return AutoscalingConfig(
        _derive_autoscaling_config_from_ray_cr(cluster), skip_content_hash=True
    )


def launched_cpus(config, tasks, idle_workers=0, selectors=None):
    """What autoscaler v2 adds for so many pending one-CPU tasks. The nodes' ids are 0, 1, ..."""
    types, head = config.get_node_type_configs(), config.get_head_node_type()
    (worker,) = types.keys() - {head}
    nodes = [
        AutoscalerInstance(
            im_instance=Instance(
                instance_id=str(number),
                instance_type=kind,
                status=Instance.RAY_RUNNING,
                node_kind=NodeKind.WORKER if number else NodeKind.HEAD,
            ),
            ray_node=NodeState(
                total_resources=types[kind].resources,
                available_resources=types[kind].resources,
                labels={"ray.io/node-id": str(number)},
            ),
        )
        for number, kind in enumerate([head] + [worker] * idle_workers)
    ]
    task = ResourceRequestUtil.make({"CPU": 1}, label_selectors=selectors)
    reply = ResourceDemandScheduler().schedule(
        SchedulingRequest(
            disable_launch_config_check=True,
            node_type_configs=types,
            max_num_nodes=config.get_max_num_nodes(),
            resource_requests=[ResourceRequestByCount(request=task, count=tasks)],
            current_instances=nodes,
        )
    )
    return sum(x.count * types[x.instance_type].resources["CPU"] for x in reply.to_launch)


@pytest.mark.parametrize("name", ["aws.yaml", "gcp.yaml", "rayjob.yaml"])
def test_pending_tasks_launch_workers(name):
    config = autoscaling_of(name)
    assert launched_cpus(config, 0) == 0
    assert launched_cpus(config, 96) == 96
    assert launched_cpus(config, 32, idle_workers=4) == 0
    elsewhere = [[("ray.io/node-id", LABEL_OPERATOR_NOT_IN, list("01234"))]]
    assert launched_cpus(config, 32, selectors=elsewhere) == 32
    assert launched_cpus(config, 32, idle_workers=4, selectors=elsewhere) == 32


@pytest.mark.parametrize("hosts", [1, 5])
def test_all_hosts_on_the_premises_are_started(hosts, monkeypatch, tmp_path):
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path / "state"))  # for the provider's list of hosts
    config = read("on-premises.yaml")
    config["provider"] |= {
        "head_ip": "127.0.0.1",
        "worker_ips": [f"127.0.1.{number + 1}" for number in range(hosts)],
    }
    config = prepare_config(config)
    as_ray_up_does = with_envs(config["head_start_ray_commands"], {"RAY_enable_autoscaler_v2": "1"})
    _, variables = calls_to_ray(as_ray_up_does[-1])[-1]
    assert variables["RAY_enable_autoscaler_v2"] == "0"
    provider = LocalNodeProvider(config["provider"], config["cluster_name"])
    record_local_head_state_if_needed(provider)  # which only autoscaler v1 does
    kind = config["head_node_type"]
    scheduler = SchedulerV1(
        provider, config["available_node_types"], config["max_workers"], kind, 1
    )
    launches, _ = scheduler.get_nodes_to_launch(
        provider.non_terminated_nodes({}), {}, [{"CPU": 1}] * 96, {}, [], {}, [], None
    )
    assert launches == {kind: hosts}


@pytest.fixture
def one_try():
    """Runs here what the RayJob would have the head run, with a folder for the bucket."""
    entrypoint = read("rayjob.yaml")["spec"]["entrypoint"].strip()
    entrypoint = entrypoint.replace("s3://your-bucket/run", "run?a&b")
    # As BuildJobSubmitCommand in KubeRay's common/job.go puts it together.
    at = "--address http://head:8265"
    calls = calls_to_ray(
        f"if ! ray job status {at} id >/dev/null 2>&1 ; "
        f"then ray job submit {at} --no-wait --submission-id id -- {entrypoint} ; "
        f"fi ; ray job logs {at} --follow id"
    )
    assert [arguments[1] for arguments, _ in calls] == ["status", "submit", "logs"]
    # Ray quotes these words again for the head's shell, so they arrive as they are.
    submitted = calls[1][0]
    command = shlex.join(submitted[submitted.index("--") + 1 :])
    command = command.replace("/job/", "").replace("--address auto", "--in-process")
    program, *arguments = shlex.split(command)
    assert program == "bapray"
    return lambda: cli(*arguments)


SMALL = Job(
    model=series([1, 1.2, 0.9], [3] * 3),
    search={"method": {"name": "ea", "population": 6, "generations": 3}, "buffers": {"total": 12}},
    evaluation=SHORT,
)


def dying(monkeypatch, owner, method, when):
    original = getattr(owner, method)

    def interrupted(self, subject, *more, **options):
        if when(subject):
            raise KeyboardInterrupt
        return original(self, subject, *more, **options)

    monkeypatch.setattr(owner, method, interrupted)


def test_the_ray_job_starts_a_search_and_every_retry_goes_on(one_try, monkeypatch):
    assert cli("run", save(SMALL), "--out", "calm", "--in-process").code == 0
    with monkeypatch.context() as patch:
        dying(patch, Store, "write", lambda name: name == "run.json")
        assert one_try().code == 130
    assert Path("run?a&b/job.json").exists() and not Path("run?a&b/run.json").exists()
    with monkeypatch.context() as patch:
        dying(patch, RunFolder, "commit", lambda checkpoint: checkpoint.parts >= 2)
        assert one_try().code == 130
    first = Path("run?a&b/cache/part-000000.parquet")
    written = first.stat().st_mtime_ns
    assert one_try().code == one_try().code == 0
    assert first.stat().st_mtime_ns == written
    assert_same_rows("calm", "run?a&b")


def test_a_retry_hides_no_failure(one_try):
    assert "job.yaml" in one_try().err
    assert "needs --out" in cli("run", save(SMALL), "--resume").err
    assert one_try().code == 0
    for key, value in {
        "seed": 2,
        "model": series([1, 1.2, 0.8], [3] * 3),
        "search": SMALL.search.replace(buffers={"total": 11}),
        "evaluation": SHORT | {"horizon": 500},
    }.items():
        save(SMALL.replace(**{key: value}))
        refused = one_try()
        assert refused.code == 2 and f"another `{key}`" in refused.err
    save(SMALL)
    Path("run?a&b/checkpoint.json").write_text("{")
    refused = one_try()
    assert refused.code == 2 and "checkpoint.json is damaged" in refused.err


def test_a_retry_knows_a_job_whose_bounds_and_run_length_were_left_open(one_try):
    line = series([1, 1.2], [3] * 2, arrival_rate=0.5).model_dump(mode="json", exclude_unset=True)
    search = {"buffers": {}, "max_evaluations": 3}
    Path("job.yaml").write_text(yaml.safe_dump({"model": line, "search": search}))
    for outcome in (one_try(), one_try()):
        assert outcome.code == 0, outcome.err


def closed(schema):
    if isinstance(schema, dict):
        strict = (
            {"additionalProperties": False} if "properties" in schema and "type" in schema else {}
        )
        return strict | {key: closed(value) for key, value in schema.items()}
    return schema


@pytest.mark.skipif(not CRD.exists(), reason="set RAYJOB_CRD to KubeRay's RayJob definition")
def test_the_ray_job_fits_kuberays_schema():
    versions = yaml.load(CRD.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["spec"][
        "versions"
    ]
    validator = jsonschema.Draft4Validator(
        closed(next(x for x in versions if x["name"] == "v1")["schema"]["openAPIV3Schema"])
    )
    job = read("rayjob.yaml")
    validator.validate(job)
    job["spec"]["rayClusterSpec"]["workerGroupSpecs"][0]["maxReplica"] = 3
    assert not validator.is_valid(job)


def test_a_retry_refuses_the_run_of_other_code():
    def retried(function, profit):
        code = f"def one(design, rng):\n    return {{'throughput': {profit}}}\nother = one"
        Path("mine.py").write_text(code)
        job = SMALL.replace(evaluation={"engine": "custom", "function": f"mine.py:{function}"})
        return cli("run", save(job), "--out", "run", "--resume", "--in-process")

    assert retried("one", 1).code == 0 and retried("one", 1).code == 0
    for refused in (retried("other", 1), retried("one", 2)):
        assert refused.code == 2 and "another function" in refused.err
