# Merges the journals of kubernetes-shards.yaml. This Job fails if a test failed or a shard is missing.
# Delete both Jobs and the claim before the next run, so that no old journal can stand in for a new one.
apiVersion: batch/v1
kind: Job
metadata:
  name: waybill-report
spec:
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: report
          image: api-tests:latest
          command: [sh, -c]
          args:
            - exec node_modules/.bin/waybill report /journals/shard-* -r cli,junit,qase --report-dir /journals/merged
          envFrom:
            - secretRef: { name: waybill }
          volumeMounts:
            - { name: journals, mountPath: /journals }
      volumes:
        - name: journals
          persistentVolumeClaim: { claimName: waybill-journals }
