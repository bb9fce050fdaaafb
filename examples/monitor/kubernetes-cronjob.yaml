# Each job is one run. The volume carries the history from job to job, so the webhook hears only of changes.
# The image is yours: Node, with waybill installed in /app beside waybill.yaml and the spec.
# The secret "waybill-staging" holds WAYBILL_WEBHOOK and credentials such as WAYBILL_AUTH_BEARER.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: waybill-history
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: waybill-staging
spec:
  schedule: '*/15 * * * *'
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 300
  jobTemplate:
    spec:
      backoffLimit: 0 # a failed run is a result
      activeDeadlineSeconds: 720
      template:
        spec:
          restartPolicy: Never
          terminationGracePeriodSeconds: 90 # more than --grace, for the teardown
          automountServiceAccountToken: false
          enableServiceLinks: false # a service named "waybill" would set WAYBILL_PORT
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            fsGroup: 1000
          containers:
            - name: waybill
              image: registry.example.com/api-tests:1.0.0
              workingDir: /app
              command: [node_modules/.bin/waybill, monitor, --runs, '1', --deadline, 8m, --report-dir, /history]
              env:
                - name: WAYBILL_BASE_URL
                  value: http://api.staging.svc.cluster.local
              envFrom:
                - secretRef:
                    name: waybill-staging
              resources:
                requests: { cpu: 250m, memory: 512Mi }
              volumeMounts:
                - { name: history, mountPath: /history }
          volumes:
            - name: history
              persistentVolumeClaim:
                claimName: waybill-history
