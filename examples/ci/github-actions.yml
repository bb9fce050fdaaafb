# Save as .github/workflows/api.yml. It expects this in package.json:
#   "scripts": { "test:api": "waybill run --spec openapi.yaml --overrides overrides.yaml" }
name: API contract

on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: '17 5 * * *' # staging can drift without a commit here
  workflow_dispatch:

permissions:
  contents: read
  pull-requests: write # for the comment

jobs:
  contract:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      # On an API that has already drifted, add: --baseline waybill-baseline.json
      - run: npm run test:api -- -r cli,github,markdown,html,junit,drift,qase --min-coverage 80
        env:
          WAYBILL_BASE_URL: ${{ vars.STAGING_URL }}
          WAYBILL_AUTH_BEARER: ${{ secrets.API_TOKEN }}
          QASE_TESTOPS_API_TOKEN: ${{ secrets.QASE_TOKEN }}
          QASE_TESTOPS_PROJECT: ${{ vars.QASE_PROJECT }}
          QASE_TESTOPS_RUN_TITLE: API contract ${{ github.run_number }}
      - name: Comment on the pull request
        if: ${{ !cancelled() && github.event_name == 'pull_request' && hashFiles('waybill-report/summary.md') != '' }}
        run: gh pr comment "$NUMBER" --body-file waybill-report/summary.md --edit-last --create-if-none
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
      # The reports, and the journal from which `waybill report` can finish a broken delivery.
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: waybill-report
          path: waybill-report/
