# Add to .gitlab-ci.yml. It expects what `waybill init openapi.yaml` writes, and the file of
#   npx waybill run --observed waybill-observed.json --update-observed
# Under Settings > CI/CD > Variables, set STAGING_URL and QASE_TESTOPS_PROJECT,
# and, masked, WAYBILL_AUTH_BEARER and QASE_TESTOPS_API_TOKEN.
api-contract:
  image: node:22
  timeout: 20m
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    WAYBILL_BASE_URL: $STAGING_URL
    QASE_TESTOPS_RUN_TITLE: API contract $CI_PIPELINE_IID
  script:
    - npm ci
    # The first is set where the pipeline tests the merged result. Outside a merge request, neither is.
    - base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
    # The server is tested after a break too, so that one push shows all there is.
    - status=0
    - |
      if [ -n "$base" ]; then
        git fetch --depth 1 origin "$base"
        npx waybill diff "git:$base:openapi.yaml" openapi.yaml -r cli,markdown,json || status=$?
      fi
    - >-
      npm run test:contract -- -r cli,markdown,html,junit,drift,qase
      --observed waybill-observed.json --min-coverage 80 || status=$?
    - |
      for part in ${base:+diff} summary; do
        cat "waybill-report/$part.md" || echo "## waybill: ❌ No $part was written. See the job's log"
        echo
      done > gate.md
    - exit $status
  artifacts:
    when: always
    expose_as: API contract # a link in the merge request
    paths: [gate.md, waybill-report/]
    reports:
      junit: waybill-report/junit.xml
