# Save as .github/workflows/api.yml. It expects waybill in package.json, and the spec and overrides in waybill.yaml.
name: API contract

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false # a cancelled shard has no time for its Teardown
      matrix:
        index: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npx --no waybill run --shard ${{ matrix.index }}/${{ strategy.job-total }} --concurrency 4 -r cli --report-dir shard
        env:
          WAYBILL_BASE_URL: ${{ vars.STAGING_URL }}
          WAYBILL_AUTH_BEARER: ${{ secrets.API_TOKEN }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.index }}
          path: shard/journal.ndjson
          overwrite: true # a shard that is run again takes the place of its first try

  report:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      # Fails if a test failed, and names a shard that is missing.
      - run: npx --no waybill report shards/* -r cli,junit,qase --report-dir waybill-report
        env:
          QASE_TESTOPS_API_TOKEN: ${{ secrets.QASE_TOKEN }}
          QASE_TESTOPS_PROJECT: ${{ vars.QASE_PROJECT }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: waybill-report
          path: waybill-report/
          overwrite: true
