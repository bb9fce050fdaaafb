import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { colorsFor, printable, shellWord } from '../../src/core/index.js';

it('spells out what a terminal would obey', () => {
  expect(printable('é😀\u001b[2J\r\n\u009b\u202e\ud800')).toBe('é😀\\u001b[2J\\r\\n\\u009b\\u202e\\ud800');
  fc.assert(fc.property(fc.string({ unit: 'binary-ascii' }), (text) => /^[ -~]*$/.test(printable(text))));
});

it.skipIf(process.platform === 'win32')('quotes any text so that a shell reads it back', () => {
  const random = [fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'binary' })].flatMap((kind) =>
    fc.sample(kind, 150),
  );
  const texts = ['', "it's", '$HOME *', '~', '\u0001f\n\u0085', ...random.map((text) => text.replaceAll('\0', ''))];
  const line = `printf '%s\\0' ${texts.map(shellWord).join(' ')}`;
  expect(printable(line)).toBe(line);
  expect(execFileSync('bash', ['-c', line], { encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(texts);
});

it.each([
  [{}, true, true],
  [{}, false, false],
  [{ TERM: 'dumb' }, true, false],
  [{ NO_COLOR: '1' }, true, false],
  [{ FORCE_COLOR: '1' }, false, true],
  [{ FORCE_COLOR: '0' }, true, false],
])('with %j and a terminal: %s, colour is %s', (env, isTTY, expected) => {
  expect(colorsFor({ env }, { isTTY }).isColorSupported).toBe(expected);
});
