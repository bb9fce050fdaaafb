# Save as .github/workflows/api.yml. It expects what `waybill init openapi.yaml` writes, and the file of
#   npx waybill run --observed waybill-observed.json --update-observed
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
      # A pull request is checked out as a merge, whose first parent is the base branch.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - name: Compare the spec with the base branch
        if: ${{ github.event_name == 'pull_request' }}
        run: npx waybill diff 'git:HEAD^1:openapi.yaml' openapi.yaml -r cli,github,markdown,json
      - name: Test the server
        if: ${{ !cancelled() }} # also after a break, so that one push shows all there is
        run: >-
          npm run test:contract -- -r cli,github,markdown,html,junit,drift,qase
          --observed waybill-observed.json --min-coverage 80
        env:
          WAYBILL_BASE_URL: ${{ vars.STAGING_URL }}
          WAYBILL_AUTH_BEARER: ${{ secrets.API_TOKEN }}
          QASE_TESTOPS_API_TOKEN: ${{ secrets.QASE_TOKEN }}
          QASE_TESTOPS_PROJECT: ${{ vars.QASE_PROJECT }}
          QASE_TESTOPS_RUN_TITLE: API contract ${{ github.run_number }}
      - name: Comment on the pull request
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: |
          for part in diff summary; do
            cat "waybill-report/$part.md" || echo "## waybill: ❌ No $part was written. See the job's log"
            echo
          done > gate.md
          gh pr comment "$NUMBER" --body-file gate.md --edit-last --create-if-none
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
      # The reports, and the journal from which `waybill report` can finish a broken delivery.
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: waybill-report
          path: waybill-report/
