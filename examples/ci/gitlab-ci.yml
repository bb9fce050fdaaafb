# Add to .gitlab-ci.yml. It expects this in package.json:
#   "scripts": { "test:api": "waybill run --spec openapi.yaml --overrides overrides.yaml" }
# Under Settings > CI/CD > Variables, set STAGING_URL and QASE_TESTOPS_PROJECT,
# and, masked, WAYBILL_AUTH_BEARER and QASE_TESTOPS_API_TOKEN.
api-contract:
  image: node:22
  timeout: 20m
  variables:
    WAYBILL_BASE_URL: $STAGING_URL
    QASE_TESTOPS_RUN_TITLE: API contract $CI_PIPELINE_IID
  script:
    - npm ci
    # On an API that has already drifted, add: --baseline waybill-baseline.json
    - npm run test:api -- -r cli,html,junit,drift,qase --min-coverage 80
  artifacts:
    when: always
    paths: [waybill-report/]
    reports:
      junit: waybill-report/junit.xml
