# Google Cloud: an on-demand head without CPUs for tasks, and up to 20 preemptible workers.
# Validated offline only; see docs/cluster.md. From the project's root:
#   pip wheel --no-deps -w dist . && ray up cluster/gcp.yaml && ray dashboard cluster/gcp.yaml
cluster_name: bapray
max_workers: 20
upscaling_speed: 2.0
idle_timeout_minutes: 5
provider:
  type: gcp
  region: europe-west4
  availability_zone: europe-west4-a
  project_id: your-project  # change this
auth:
  ssh_user: ubuntu
head_node_type: head
available_node_types:
  head:
    resources: {CPU: 0}
    node_config:
      machineType: n2-standard-4
      disks: &disk
        - boot: true
          autoDelete: true
          type: PERSISTENT
          initializeParams:
            diskSizeGb: 100
            # Ray's default; any image with Docker will do.
            sourceImage: projects/deeplearning-platform-release/global/images/family/common-cpu
  spot:
    min_workers: 0
    max_workers: 20
    resources: {CPU: 32}
    node_config:
      machineType: c2d-highcpu-32
      disks: *disk
      scheduling:
        - preemptible: true

# Every node runs Ray's own image, with bapray installed from the wheel in dist/.
docker:
  image: rayproject/ray:2.61.0-py311-cpu
  container_name: bapray
  run_options: ["--ulimit nofile=65536:65536"]
file_mounts:
  /tmp/bapray-dist: ./dist
setup_commands:
  - pip install /tmp/bapray-dist/bapray-*.whl

# The Jobs API listens on the head's loopback only, and every port wants the token.
auth_mode: token
head_start_ray_commands:
  - ray stop
  - >-
    ray start --head --port=6379 --num-cpus=0 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
