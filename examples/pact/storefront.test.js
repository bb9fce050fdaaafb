// Writes pacts/Storefront-Market.json in the working folder: node --test storefront.test.js
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { request } from 'playwright-core';
import { createStorefront } from './storefront.js';

// Pact reads this as it loads, so the import comes after it.
process.env.PACT_DO_NOT_TRACK = 'true';
const { MatchersV3, PactV4 } = await import('@pact-foundation/pact');
const { atLeastOneLike, fromProviderState, number, string } = MatchersV3;

// Pact adds to the file, so an interaction that was removed here would stay in it.
rmSync('pacts/Storefront-Market.json', { force: true });
const pact = new PactV4({ consumer: 'Storefront', provider: 'Market', dir: 'pacts', logLevel: 'warn' });

/** The provider puts a real token in its place. */
const LOGIN = { Authorization: 'Bearer placeholder' };

/** Points the storefront at Pact's mock server. With Playwright Test, take `request` from `@playwright/test`. */
const withStorefront = (use) => async (mockServer) => {
  const api = await request.newContext({ baseURL: mockServer.url, extraHTTPHeaders: LOGIN });
  try {
    await use(createStorefront(api));
  } finally {
    await api.dispose();
  }
};

test('the price list', () =>
  pact
    .addInteraction()
    .given('a shop sells a product', { category: 'books' })
    .uponReceiving("a request for a shop's products")
    .withRequest('GET', fromProviderState('/shops/${shop}/products', '/shops/1/products'), (sent) =>
      sent.headers(LOGIN).query({ limit: '20' }),
    )
    // Types, not values, and only the fields that are read. An empty list would prove nothing, so it fails.
    .willRespondWith(200, (reply) => reply.jsonBody(atLeastOneLike({ name: string('Atlas'), price: number(12.5) })))
    .executeTest(withStorefront(async (shop) => assert.deepEqual(await shop.priceList(1), ['Atlas: €12.50']))));

test('the category of a product', () =>
  pact
    .addInteraction()
    .given('a shop sells a product', { category: 'tools' })
    .uponReceiving('a request for a product')
    .withRequest('GET', fromProviderState('/shops/${shop}/products/${product}', '/shops/1/products/2'), (sent) =>
      sent.headers(LOGIN),
    )
    .willRespondWith(200, (reply) => reply.jsonBody({ category: 'tools' }))
    .executeTest(withStorefront(async (shop) => assert.equal(await shop.categoryOf(1, 2), 'tools'))));

test('a product that is no longer sold', () =>
  pact
    .addInteraction()
    .uponReceiving('a request for an unknown product')
    .withRequest('GET', '/shops/1/products/999999', (sent) => sent.headers(LOGIN))
    .willRespondWith(404)
    .executeTest(withStorefront(async (shop) => assert.equal(await shop.categoryOf(1, 999999), undefined))));
