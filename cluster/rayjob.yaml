# KubeRay 1.7: a cluster for one search, which scales with its backlog and ends with it.
# Validated offline only; see docs/cluster.md. Push the image of cluster/Dockerfile, change `image` and `--out`, then:
#   kubectl create configmap bapray-job --from-file=job.yaml    # and a --from-file for each file that it names
#   kubectl create secret generic bapray-store --from-env-file=keys.env    # unless the pods have a role
#   kubectl apply -f cluster/rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: bapray
spec:
  # The pods go when the job ends, so the results go to an object store. A retry goes on where the last try stopped.
  # KubeRay pastes this line into a shell script of its own: keep it one command, and the URI in quotes.
  entrypoint: bapray run /job/job.yaml --address auto --resume --out 's3://your-bucket/run'
  backoffLimit: 2
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: 2.61.0
    authOptions: {mode: token}
    enableInTreeAutoscaling: true
    # Only v2 reads the label selectors of pending tasks. A new node has to compile, so an idle one stays a while.
    autoscalerOptions: {version: v2, idleTimeoutSeconds: 300}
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
              envFrom:  # only the driver writes to the store
                - secretRef: {name: bapray-store, optional: true}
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
