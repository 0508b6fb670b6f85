# Your own hosts, with SSH and Docker. All of them join at once, and stay until `ray down`.
# Validated offline only; see docs/cluster.md. From the project's root:
#   pip wheel --no-deps -w dist . && ray up cluster/on-premises.yaml && ray dashboard cluster/on-premises.yaml
cluster_name: bapray
provider:
  type: local
  head_ip: head.example  # change these
  worker_ips: [worker-1.example, worker-2.example]
auth:
  ssh_user: ubuntu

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
  # Autoscaler v2 takes the head of such a cluster for lost, and then starts no worker.
  - >-
    RAY_enable_autoscaler_v2=0 ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
