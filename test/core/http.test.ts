import { expect, it } from 'vitest';
import { createClient } from '../../src/secrets/index.js';
import { startServer } from '../support/server.js';

/** A client of a server that gives these replies in turn, and the last one from then on. */
async function clientOf(replies, options) {
  const server = await startServer(() => replies[Math.min(server.seen.length, replies.length) - 1]);
  const waits = [];
  const wait = async (ms) => waits.push(ms);
  const call = createClient({
    service: 'Hub',
    baseUrl: server.url,
    headers: {},
    secrets: ['s3cret'],
    wait,
    ...options,
  });
  return { call, waits, seen: server.seen };
}

const [get, post] = [
  { method: 'GET', path: '/a' },
  { method: 'POST', path: '/a', body: { n: 1 } },
];
const limited = (after) => ({ status: 429, headers: { 'retry-after': after } });

it('backs off by doubling up to a bound, and then gives up', async () => {
  const { call, waits } = await clientOf([{ status: 408 }, 'hang up', { status: 500, body: 'Oops' }], { retries: 7 });
  await expect(call(get)).rejects.toThrow('Hub answered 500 to GET /a: Oops');
  expect(waits).toEqual([1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
});

it('waits longer for a service with a longer window', async () => {
  const { call, waits } = await clientOf([limited('300'), { json: 1 }], { longestWaitMs: 310_000 });
  expect([await call(get), waits]).toEqual([1, [300_000]]);
});

it('waits out a 429 on any call, in seconds or until a date', async () => {
  const soon = new Date(Date.now() + 100_000).toUTCString();
  const { call, waits } = await clientOf([limited('60'), limited(soon), limited('soon'), { json: 1 }], { retries: 0 });
  expect(await call(post)).toBe(1);
  expect([waits[0], waits[1] > 60_000, waits[2]]).toEqual([60_000, true, 4000]);
});

it.each([
  ['asks for an hour', '3600', 1],
  ['never ends', '1', 11],
])('gives up on a rate limit that %s', async (_, after, tries) => {
  const { call, seen } = await clientOf([limited(after)]);
  await expect(call(get)).rejects.toMatchObject({ status: 429 });
  expect(seen).toHaveLength(tries);
});

it.each([307, 400, 401, 413, 422, 507])('neither repeats nor follows a %i', async (status) => {
  const { call, seen } = await clientOf([{ status, headers: { location: '/b' } }]);
  await expect(call(get)).rejects.toMatchObject({ status });
  expect(seen).toHaveLength(1);
});

it('repeats a POST only if it is harmless or is known not to have taken effect', async () => {
  const tries = async (more) => {
    const { call, seen } = await clientOf(['hang up', { json: 'new' }]);
    return [await call({ ...post, ...more }).catch(() => 'failed'), seen.length];
  };
  expect(await tries({})).toEqual(['failed', 1]);
  expect(await tries({ repeatable: true })).toEqual(['new', 2]);
  expect(await tries({ recover: async () => undefined })).toEqual(['new', 2]);
  expect(await tries({ recover: async () => 'found' })).toEqual(['found', 1]);
});

it('times out', async () => {
  const { call } = await clientOf([new Promise(() => {})], { timeoutMs: 50, retries: 0 });
  await expect(call(get)).rejects.toThrow('Hub did not answer GET /a: waited 0.05 s');
});

it('keeps secrets and escapes out of its messages', async () => {
  const { call } = await clientOf([{ status: 401, json: { error: 'Bad s3cret\u001b[2J' } }]);
  await expect(call(get)).rejects.toThrow('Bad ***\\u001b[2J');
});
