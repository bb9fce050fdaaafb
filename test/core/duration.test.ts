import { expect, test } from 'vitest';
import { parseDuration } from '../../src/core/index.js';

test.each([
  ['500ms', 500],
  ['30s', 30_000],
  ['1.5s', 1500],
  ['15m', 900_000],
  ['1h30m', 5_400_000],
  ['1h 30 m', 5_400_000],
  ['1d', 86_400_000],
  [250, 250],
  ['250', 250],
])('%s is %d ms', (text, ms) => expect(parseDuration(text)).toBe(ms));

test.each(['', 's', '-1s', '1h30', '30 seconds', '1M', '1,5s', 'x1s', -1, NaN])('%j is no duration', (text) => {
  expect(parseDuration(text)).toBeUndefined();
});
