// Work behind a 202, optimistic locking, and a teardown that meets a busy server.
import { describe, expect, test } from 'vitest';
import { setUp } from './running.js';

const PATIENT = ['--max-wait', '20s'];
const failuresOf = ({ results }) => results.filter(({ verdict }) => verdict !== 'passed').map(({ key }) => key);
const shelf = (more) => ({ path: 'regale', ...more });
const box = (more) => ({ path: 'kisten', parent: 'regale', ...more });
const only = (run) => run('--exclude', 'GET /auftraege/{nr}', ...PATIENT);

test.each([
  ['a 202 that names the record', [shelf({ status: 202, reply: 'location', lag: 3 })]],
  ['a 202 that names a job', [shelf({ status: 202, reply: 'job', lag: 3, list: false })]],
  ['a 202 that names nothing', [shelf({ status: 202, reply: 'nothing', lag: 2 })]],
  ['a 202 to a delete', [shelf({ remove: 202, lag: 0 }), box({ remove: 202 })]],
  ['an ETag that a new child changes', [shelf({ lock: 'etag' }), box({ lock: 'etag' })]],
  ['an ETag without a read', [shelf({ lock: 'etag', read: false }), box({ lock: 'etag', read: false })]],
  ['a version in the body', [shelf({ lock: 'version' }), box({ lock: 'version', read: false })]],
  ['an ETag that the spec does not tell of', [shelf({ lock: 'hidden' }), box()]],
])('%s needs no override', async (_, resources) => {
  const { api, run } = await setUp(resources);

  expect(failuresOf(await only(run))).toEqual([]);
  expect(api.left()).toEqual([]);
});

test('the built collection follows both protocols in stock Newman', async () => {
  const { api, project } = await setUp([
    shelf({ status: 202, reply: 'job', lag: 2, lock: 'etag' }),
    box({ lock: 'version' }),
  ]);
  await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);

  expect(await project.runInNewman('built.json', { baseUrl: api.url })).toEqual({ code: 0, output: '' });
  expect(api.left()).toEqual([]);
});

test('If-Match is that of the record, and no wildcard', async () => {
  const { api, run } = await setUp([shelf({ lock: 'etag', read: false })]);
  await only(run);

  const sent = api.seen.flatMap(({ method, headers }) =>
    headers['if-match'] ? `${method} ${headers['if-match']}` : [],
  );
  expect(sent).toEqual(['PATCH "101-1"', 'DELETE "101-2"']);
});

test('a record that a 202 never removes is named', async () => {
  const { run } = await setUp([shelf()], ({ method }, answer) => (method === 'DELETE' ? { status: 202 } : answer()));

  expect((await run()).leftovers).toMatchObject([{ address: '/regale/101', reason: expect.stringContaining('202') }]);
});

describe('teardown', () => {
  /** The folder's own delete and the first tries of the clean-up get `reply`. */
  const failing = (times, reply) => (request, answer) =>
    request.method === 'DELETE' && times-- > 0 ? reply : answer();

  test.each([[{ status: 409 }], [{ status: 503 }], ['hang up'], [{ status: 429, headers: { 'retry-after': '0' } }]])(
    'waits out %j',
    async (reply) => {
      const { api, run } = await setUp([shelf()], failing(3, reply));
      const { leftovers } = await run(...PATIENT);

      expect(api.left()).toEqual([]);
      expect(leftovers).toEqual([]);
    },
  );

  test.each([[{ status: 409 }], [{ status: 503 }], ['hang up']])(
    'gives up on %j, and names the record',
    async (reply) => {
      const { run } = await setUp([shelf()], failing(Infinity, reply));
      const { leftovers, output } = await run();

      expect(leftovers).toMatchObject([{ address: '/regale/101', removable: true }]);
      expect(output).toContain('waybill cleanup out');
    },
  );

  test('takes a 404 for gone if the record was once seen', async () => {
    const { run } = await setUp([shelf()], failing(Infinity, { status: 404 }));

    expect((await run()).leftovers).toEqual([]);
  });

  test('does not take a 404 for gone if the record was never seen', async () => {
    const { run } = await setUp([shelf({ lag: 1000 })]);

    expect((await run()).leftovers).toMatchObject([{ reason: expect.stringContaining('may still appear') }]);
  });

  test('waits for a record that shows late', async () => {
    const { api, run } = await setUp([shelf({ lag: 6 })]);
    await run(...PATIENT);

    expect(api.left()).toEqual([]);
  });
});

describe('a create of unknown outcome', () => {
  const posting = (reply, isStored) => (request, answer) =>
    request.method === 'POST' ? (isStored && answer(), reply) : answer();

  test.each([[{ status: 502 }], ['hang up']])('is found by its name after %j, and deleted', async (reply) => {
    const { api, run } = await setUp([shelf()], posting(reply, true));
    const { leftovers } = await run();

    expect(api.writes()).toEqual(['POST /regale', 'DELETE /regale/101']);
    expect(leftovers).toEqual([]);
  });

  test('is named with what to look for, if its list has pages', async () => {
    const { api, run } = await setUp([shelf({ list: 'paged' })], posting({ status: 500 }, true));

    expect((await run()).output).toContain(`look for "${api.left()[0].kennung}"`);
  });

  test('is not named if the server has failed it, and a whole list lacks it', async () => {
    const { run } = await setUp([shelf()], posting({ status: 500 }, false));

    expect((await run()).leftovers).toEqual([]);
  });

  test('is not named if it never reached the server', async () => {
    const { project } = await setUp([shelf()]);
    const { output } = await project.waybill(['run', '--spec', 'api.json', '--base-url', 'http://127.0.0.1:1']);

    expect(output).not.toContain('Not undone');
  });
});
