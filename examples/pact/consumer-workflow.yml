# Save as .github/workflows/pact.yml in the consumer's repository.
name: Pacts of the consumer

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read
  pull-requests: read # for the description of the merged pull request

env:
  PACT_BROKER_BASE_URL: ${{ vars.PACT_BROKER_BASE_URL }}
  PACT_BROKER_TOKEN: ${{ secrets.PACT_BROKER_TOKEN }}
  PACT_DO_NOT_TRACK: 'true'

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          # The commit that the pact is published for, and not the pull request's trial merge.
          ref: ${{ github.event.pull_request.head.sha }}
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: node --test storefront.test.js
      - run: npx waybill pact publish pacts

  deploy:
    if: github.event_name == 'push'
    needs: publish
    runs-on: ubuntu-latest
    timeout-minutes: 30
    concurrency: production
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      # A pact that has changed waits here, up to ten minutes, for the provider's workflow.
      - run: npx waybill pact can-i-deploy --pacticipant Storefront --to-environment production --retry-while-unknown 60
        env:
          GITHUB_TOKEN: ${{ github.token }}
      - run: npm run deploy
      - run: npx waybill pact record-deployment --pacticipant Storefront --to-environment production
