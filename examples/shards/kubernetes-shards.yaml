# Four shards as an Indexed Job. When it is complete, apply kubernetes-report.yaml:
#   kubectl apply -f kubernetes-shards.yaml && kubectl wait --for=condition=complete --timeout=30m job/waybill-shards
# The image is your own: Node, waybill, the spec and waybill.yaml in its working directory.
# The secret "waybill" holds WAYBILL_BASE_URL, WAYBILL_AUTH_BEARER and the settings of your reporters.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: waybill-journals
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: Job
metadata:
  name: waybill-shards
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  backoffLimit: 2
  template:
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 120 # time for Teardown after SIGTERM
      containers:
        - name: shard
          image: api-tests:latest
          command: [sh, -c]
          # Kubernetes counts from 0. `exec` lets signals reach waybill. Failed tests are for the report to tell.
          args:
            - >-
              index=`expr "$JOB_COMPLETION_INDEX" + 1`;
              exec node_modules/.bin/waybill run --shard "$index/4" --concurrency 4
              -r cli --report-dir "/journals/shard-$index" --suppress-exit-code
          envFrom:
            - secretRef: { name: waybill }
          volumeMounts:
            - { name: journals, mountPath: /journals }
      volumes:
        - name: journals
          persistentVolumeClaim: { claimName: waybill-journals }
