import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createJournal, readJournal, readOwnJournal } from '../../src/journal/index.js';
import { makeProject } from '../support/project.js';
import { received, result, writeRun } from './entries.js';

const FILE = 'run/journal.ndjson';
const names = (journal) => [...journal.results()].map(({ name }) => name);

function edited(change) {
  const project = makeProject();
  writeRun(project.path('run'), [{ name: 'a' }, { name: 'é' }]);
  project.write(FILE, change(project.read(FILE)));
  return () => readJournal([project.path('run')]);
}

describe('one run', () => {
  test('reads back as it was written, in the order of a plain run', () => {
    const dir = makeProject().path('new/folder');
    const big = (name) => ({ name, order: 5, reply: received({ body: '€'.repeat(30_000) }) });
    const bigs = Array.from({ length: 30 }, (_, n) => big(`big ${n}`));
    const late = { name: 'late', iteration: 1, verdict: 'passed' };
    const leftovers = [{ suite: 'Shop', resource: 'pet', step: 'Add', identity: { id: 9007199254740993n } }];
    const journal = readJournal([writeRun(dir, [late, ...bigs, { name: 'first' }], { end: { leftovers } })]);
    expect([...journal.results()]).toEqual([{ name: 'first' }, ...bigs, late].map(result));
    expect(journal.counts).toEqual({ passed: 1, failed: 31, errored: 0, blocked: 0, skipped: 0 });
    expect(journal.end.leftovers).toMatchObject(leftovers);
  });

  test.each([
    ['a hand-written request', { key: 'Pets / Read', folders: ['Pets'], operation: { key: 'GET /pets' } }, true],
    ['a step', { key: 'GET /pets', folders: ['Pets'], operation: { key: 'GET /pets' } }, undefined],
    ['an interaction of a pact', { key: 'Read', folders: [], operation: undefined }, undefined],
  ])('tells whether %s is hand-written, if its line does not say', (_, fields, handWritten) => {
    const [read] = readJournal([writeRun(makeProject().dir, [{ name: 'Read', ...fields }])]).results();

    expect(read.handWritten).toBe(handWritten);
  });

  test('replaces the run before it', () => {
    const { dir } = makeProject();
    writeRun(dir, [{ name: 'old' }]);
    expect(names(readJournal([writeRun(dir, [{ name: 'new' }])]))).toEqual(['new']);
  });

  test('killed at any byte keeps each whole result', () => {
    const project = makeProject();
    writeRun(project.path('run'), [{ name: 'é1' }, { name: 'é2' }, { name: 'é3' }]);
    const bytes = Buffer.from(project.read(FILE));
    fc.assert(
      fc.property(fc.integer({ min: bytes.indexOf('\n'), max: bytes.length - 2 }), (length) => {
        project.write(FILE, bytes.subarray(0, length));
        const wholeLines = bytes.toString('utf8', 0, length + 1).split('\n').length - 1;
        const journal = readJournal([project.path('run')]);
        expect(names(journal)).toEqual(['é1', 'é2', 'é3'].slice(0, Math.max(0, wholeLines - 2)));
        expect(journal.end).toBeUndefined();
      }),
    );
  });

  test('survives a byte order mark and Windows line ends', () => {
    expect(names(edited((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`)())).toEqual(['a', 'é']);
  });

  test.each([
    [(text) => text.replace('"v":1', '"v":2'), /journal\.ndjson:1: .*version 2.*journal-too-new/],
    [(text) => text.replace('"name":"a"', '"name":a'), /journal\.ndjson:3: .*journal-damaged/],
    [(text) => text.replace('"checks":[],', ''), /journal\.ndjson:3: .*journal-damaged/],
    [(text) => text.replace('"failed"', '"fine"'), /journal\.ndjson:3: .*journal-damaged/],
    [(text) => text.replace(/.*"type":"suite".*\n/, ''), /journal\.ndjson:2: The suite/],
    [(text) => text.replace(/.*\n/, ''), /journal\.ndjson:1: The start/],
    [(text) => text + text, /journal\.ndjson:6: A second run/],
    [() => '', /is empty/],
  ])('is refused when edited by %s', (change, message) => {
    expect(edited(change)).toThrow(message);
  });

  test('names a folder that has no journal, or cannot take one', () => {
    const project = makeProject({ taken: 'a file' });
    expect(() => readJournal([project.dir])).toThrow(/no journal here/);
    expect(() => createJournal(project.path('taken'), { secrets: [] })).toThrow(/taken: .*report-dir-unwritable/);
  });

  test('keeps results with their suite when its name becomes a secret', () => {
    const { dir } = makeProject();
    const journal = createJournal(dir, { secrets: [] });
    journal.suite({ name: 'Warehouse', fingerprint: 'f', baseUrl: 'http://ada:pw@127.0.0.1' });
    journal.addSecret('Warehouse');
    journal.result(result({ suite: 'Warehouse' }));
    expect(readJournal([dir])).toMatchObject({ counts: { failed: 1 }, suites: [{ baseUrl: 'http://***@127.0.0.1' }] });
  });
});

describe('shards', () => {
  function shards() {
    const project = makeProject();
    let made = 0;
    return (index, count, results = [], more = {}) =>
      writeRun(project.path(`dir${++made}`), results, { shard: index && { index, count }, ...more });
  }

  test('merge into the same run in any order', () => {
    const shard = shards();
    const leftovers = [{ suite: 'Shop', resource: 'pet', step: 'Add', identity: {} }];
    const at = (...orders) => orders.map((order) => ({ name: `n${order}`, order }));
    const dirs = [shard(1, 2, at(0, 2)), shard(2, 2, at(1, 3), { end: { stopped: 'bail', leftovers } })];
    const [forth, back] = [readJournal(dirs), readJournal(dirs.toReversed())];
    expect(names(back)).toEqual(['n0', 'n1', 'n2', 'n3']);
    expect(back).toMatchObject({ start: forth.start, suites: [{ name: 'Shop' }], end: { stopped: 'bail', leftovers } });
    expect(forth.start.id).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    expect(readJournal([dirs[0], shard(2, 2)]).start.id).not.toBe(forth.start.id);
    expect(names(readOwnJournal(dirs[1]))).toEqual(['n1', 'n3']);
  });

  test.each([
    ['missing', (shard) => [shard(1, 2)], /^Shard 2\/2 is missing/],
    ['doubled', (shard) => [shard(1, 2), shard(2, 2), shard(2, 2)], /dir3: Shard 2\/2 is also in .*dir2/],
    ['unfinished', (shard) => [shard(1, 2), shard(2, 2, [], { end: false })], /dir2: Shard 2\/2 did not finish/],
    ['of another count', (shard) => [shard(1, 2), shard(2, 2), shard(2, 3)], /dir3: Shard 2\/3 does not belong/],
    [
      'of another collection',
      (shard) => [shard(1, 3, [], { fingerprint: 'other' }), shard(2, 3), shard(3, 3)],
      /dir1: Shard 1\/3 does not belong/,
    ],
    ['mixed with a whole run', (shard) => [shard(), shard(1, 1)], /dir1: This run is no shard/],
    ['that are whole runs', (shard) => [shard(), shard()], /2 whole runs/],
  ])('%s are refused by name', (_, make, message) => {
    expect(() => readJournal(make(shards()))).toThrow(message);
  });
});
