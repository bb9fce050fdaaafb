# Save as .github/workflows/pact.yml in the provider's repository.
name: Pacts of the provider

on:
  pull_request:
    types: [opened, synchronize, reopened, edited] # ticking the box is an edit
  push:
    branches: [main]
  # Sent by a webhook of the broker on `contract_requiring_verification_published`, with the payload
  # { "pact": "${pactbroker.pactUrl}", "version": "${pactbroker.providerVersionNumber}",
  #   "branch": "${pactbroker.providerVersionBranch}" }.
  repository_dispatch:
    types: [pact-changed]

permissions:
  contents: read
  pull-requests: read # for the description of the merged pull request

env:
  PACT_BROKER_BASE_URL: ${{ vars.PACT_BROKER_BASE_URL }}
  PACT_BROKER_TOKEN: ${{ secrets.PACT_BROKER_TOKEN }}
  GITHUB_TOKEN: ${{ github.token }}

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          # The commit that the results are published for, and not the pull request's trial merge.
          ref: ${{ github.event.client_payload.version || github.event.pull_request.head.sha }}
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - name: Start the provider
        run: |
          npm start &
          curl --silent --retry 30 --retry-delay 1 --retry-connrefused --output /dev/null http://127.0.0.1:4010
      # waybill.yaml names the spec and the states.
      - run: npx waybill pact verify --provider Market --pending
        env:
          WAYBILL_BASE_URL: http://127.0.0.1:4010
          WAYBILL_ENV_VAR: password=${{ secrets.MARKET_PASSWORD }}
          # These three are empty, and so not set, unless the webhook started the run.
          WAYBILL_PACT: ${{ github.event.client_payload.pact }}
          WAYBILL_APP_VERSION: ${{ github.event.client_payload.version }}
          WAYBILL_BRANCH: ${{ github.event.client_payload.branch }}
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: waybill-report, path: waybill-report/ }

  deploy:
    if: github.event_name == 'push'
    needs: verify
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency: production
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: npx waybill pact can-i-deploy --pacticipant Market --to-environment production
      - run: npm run deploy
      - run: npx waybill pact record-deployment --pacticipant Market --to-environment production
