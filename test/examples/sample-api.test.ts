import { expect, onTestFinished, test } from 'vitest';
import { ACCOUNT, READER } from '../../examples/sample-api/market.js';
import { startSampleApi } from '../../examples/sample-api/server.js';

async function start() {
  const api = await startSampleApi();
  onTestFinished(api.stop);
  async function send(route, body, token) {
    const [method, path] = route.split(' ');
    const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
    const reply = await fetch(api.url + path, { method, headers, ...(body && { body: JSON.stringify(body) }) });
    return { status: reply.status, body: await reply.json() };
  }
  return { api, send, token: (await send('POST /login', ACCOUNT)).body.token };
}

test('the sample API refuses what its spec forbids, and changes nothing', async () => {
  const { api, send, token } = await start();
  const before = api.snapshot();
  const refusals = [
    [401, 'POST /login', { ...ACCOUNT, password: 'wrong' }],
    [400, 'POST /login', { username: 'demo' }],
    [400, 'POST /shops', { name: 'A', email: 'not an address' }],
    [400, 'POST /shops', { name: 'A', email: 'a@example.com', id: 1 }],
    [400, 'POST /shops'],
    [400, 'GET /shops?limit=101'],
    [400, 'GET /shops/one'],
    [404, 'GET /shops/2'],
    [404, 'GET /shops/1/products/2'],
    [400, 'PATCH /shops/1/products/1', { price: '1' }],
    [400, 'POST /orders', { lines: [] }],
    [404, 'POST /orders', { lines: [{ productId: 2, quantity: 1 }] }],
    [409, 'DELETE /shops/1'],
    [409, 'DELETE /shops/1/products/1'],
    [400, 'POST /wallet/deposit', { amount: 0 }],
    [409, 'POST /wallet/withdraw', { amount: 100.01 }],
    [405, 'DELETE /wallet'],
  ];
  for (const [status, route, body] of refusals) {
    expect(await send(route, body, token), route).toEqual({ status, body: { message: expect.any(String) } });
  }
  for (const wrong of [undefined, 'made-up']) expect((await send('GET /wallet', undefined, wrong)).status).toBe(401);
  expect(api.snapshot()).toEqual(before);
});

test('the reader may read, and may not write', async () => {
  const { send } = await start();
  const { token } = (await send('POST /login', READER)).body;
  expect((await send('GET /orders/1', undefined, token)).status).toBe(200);
  expect((await send('DELETE /orders/1', undefined, token)).status).toBe(403);
});

test('the wallet counts in cents', async () => {
  const { send, token } = await start();
  await send('POST /wallet/deposit', { amount: 0.01 }, token);
  expect((await send('POST /wallet/withdraw', { amount: 100 }, token)).body).toEqual({
    balance: 0.01,
    currency: 'EUR',
  });
});
