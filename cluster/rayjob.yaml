# KubeRay 1.7: a cluster for one search, which scales with its backlog and ends with it.
# Validated offline only; see docs/cluster.md. Push the image of cluster/Dockerfile, change `image` and `--out`, then:
#   kubectl create configmap bapray-job --from-file=job.yaml && kubectl apply -f cluster/rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: bapray
spec:
  # The pods go when the job ends, so the results go to an object store. A retry goes on where the last try stopped.
  entrypoint: >-
    bapray resume s3://your-bucket/run --address auto ||
    bapray run /job/job.yaml --address auto --out s3://your-bucket/run
  backoffLimit: 2
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: 2.61.0
    authOptions: {mode: token}
    enableInTreeAutoscaling: true
    headGroupSpec:
      serviceType: ClusterIP
      rayStartParams: {num-cpus: "0"}
      template:
        spec:
          containers:
            - name: head
              image: your-registry/bapray
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: job, mountPath: /job}
          volumes:
            - name: job
              configMap: {name: bapray-job}
    workerGroupSpecs:
      - groupName: spot
        replicas: 0
        minReplicas: 0
        maxReplicas: 50
        rayStartParams: {}
        template:
          spec:
            tolerations:  # GKE's mark on spot nodes; other providers have their own
              - {key: cloud.google.com/gke-spot, operator: Exists, effect: NoSchedule}
            containers:
              - name: worker
                image: your-registry/bapray
                resources:
                  requests: {cpu: "8", memory: 8Gi}
                  limits: {cpu: "8", memory: 8Gi}
