import fc from 'fast-check';
import { expect, test } from 'vitest';
import { percentile } from '../../../src/core/index.js';
import { histogram, tracksOf } from '../../../src/report/formats/html/page/statistics.js';

test('every reply is in exactly one bucket', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(20), fc.nat(600_000)), { minLength: 1 }), (latencies) => {
      const buckets = histogram(latencies.toSorted((a, b) => a - b));
      expect(buckets.reduce((sum, { replies }) => sum + replies, 0)).toBe(latencies.length);
    }),
    { seed: 7 },
  );
});

test('a percentile is a latency that was measured', () => {
  expect([50, 95, 100].map((percent) => percentile([1, 2, 30, 400], percent))).toEqual([2, 400, 400]);
});

test('tests that overlap in one lane, as those of merged shards do, get a track each', () => {
  const rows = [
    [2, 0],
    [1, 0],
    [1, 10],
    [1, 49],
  ].map(([lane, at]) => ({ lane, at, ms: 50 }));
  expect(tracksOf(rows).map((track) => [track.lane, track.rows.map(({ at }) => at)])).toEqual([
    [1, [0, 49]],
    [1, [10]],
    [2, [0]],
  ]);
});
