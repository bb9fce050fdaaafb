# Save as .github/workflows/monitor.yml. It expects waybill in package.json, and a waybill.yaml that names the spec.
# Each job is one run. The cache carries the history from job to job, so the webhook hears only of changes.
name: Monitor staging

on:
  schedule:
    - cron: '7,22,37,52 * * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: monitor-staging
  cancel-in-progress: false

jobs:
  monitor:
    runs-on: ubuntu-latest # for a private network, the label of a runner inside it
    timeout-minutes: 14
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - uses: actions/cache/restore@v4
        with:
          path: waybill-history
          key: waybill-history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: waybill-history-
      - run: npx --no waybill monitor --runs 1 --deadline 8m --report-dir waybill-history
        env:
          WAYBILL_BASE_URL: ${{ vars.STAGING_URL }}
          WAYBILL_AUTH_BEARER: ${{ secrets.API_TOKEN }}
          WAYBILL_WEBHOOK: ${{ secrets.SLACK_WEBHOOK }}
      # Also after a failed run, or its alert would be repeated.
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: waybill-history
          key: waybill-history-${{ github.run_id }}-${{ github.run_attempt }}
