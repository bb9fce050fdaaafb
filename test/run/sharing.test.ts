// Near the end of a run, lanes share a folder whose requests need nothing from each other.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listTests } from '../../src/run/index.js';
import { mayShareFolders, takeShare } from '../../src/run/schedule/sharing.js';
import { build, capture, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';
import { run, script, suiteOf } from './running.js';

const reads = (name, length) => ({ name, steps: Array.from({ length }, (_, index) => step(`GET /${name}/${index}`)) });

test.each([
  ['reads alone', 2, step('GET /x')],
  ['a write', 4, step('POST /x')],
  ['a capture', 4, step('GET /x', { captures: [capture('id', '$.id')] })],
  ['a step that waits', 4, step('GET /x', { after: [{ step: 'GET /a/0', was: 'passed', otherwise: 'skip' }] })],
  ['an expression', 4, step('GET /x', { expectations: [{ that: 'true' }] })],
  ['a teardown', 4, step('GET /x', { role: 'teardown' })],
  ['a request that was edited into a write', 4, step('GET /x'), ({ item }) => (item[3].request.method = 'PUT')],
  ['a script of its own', 4, step('GET /x'), (folder) => (folder.event = [script('test', 'x')])],
])('of a last folder with %s, one of two lanes takes %i of 4', async (_, taken, last, edit) => {
  const collection = await build([...reads('a', 3).steps, last]);
  edit?.(collection.item[0]);
  expect(takeShare([listTests(collection)], 2)).toHaveLength(taken);
});

test("no folder is shared under a script of the user's", async () => {
  const collection = await build(reads('a', 2).steps);
  expect(mayShareFolders(collection)).toBe(true);
  collection.event.push(script('test', 'x'));
  expect(mayShareFolders(collection)).toBe(false);
});

test('the shares hold each test once, in order', async () => {
  const tests = listTests(await build(reads('a', 40).steps));
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 10 }), { maxLength: 4 }),
    fc.nat(7),
    (sizes, more) => {
      const waiting = sizes.map((size, index) => tests.slice(index * 10, index * 10 + size));
      const all = waiting.flat().map(({ key }) => key);
      const taken = [];
      while (waiting.length > 0) taken.push(...takeShare(waiting, 1 + more));
      expect(taken.map(({ key }) => key)).toEqual(all);
    },
  );
  fc.assert(property, { numRuns: 30 });
});

test.each([
  [{}, 2],
  [{ 'set-cookie': 'visit=1' }, 1],
])('with the reply headers %j, the last folder runs in %i lanes', async (headers, lanes) => {
  // The first two folders end together, and the last one is slow, so both lanes look for work while it has some.
  const ends = [];
  const server = await startServer(async ({ path }) => {
    if (path.startsWith('/c')) await sleep(200);
    else if (path.endsWith('/3')) await new Promise((end) => ends.push(end) === 2 && ends.forEach((one) => one()));
    return { headers };
  });
  const collection = await build({ folders: [reads('a', 4), reads('b', 4), reads('c', 4)] });
  const { results } = await run(suiteOf(server, collection), { concurrency: 2 });
  expect(results.map(({ name }) => name)).toEqual(listTests(collection).map(({ name }) => name));
  expect(new Set(results.slice(8).map(({ lane }) => lane)).size).toBe(lanes);
});
