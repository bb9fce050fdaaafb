import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Secrets } from '../../src/secrets/index.js';

function maskerOf(...known) {
  const secrets = new Secrets();
  for (const secret of known) secrets.add(secret);
  return secrets;
}

const hex = (number, width) => number.toString(16).padStart(width, '0');
const unitsOf = (character) => character.split('').map((unit) => hex(unit.charCodeAt(0), 4));
const bytesOf = (character) => [...Buffer.from(character)].map((byte) => hex(byte, 2));
const NAMED = { '&': 'amp', '<': 'lt', '"': 'quot', "'": 'apos', '+': 'plus', '/': 'sol', é: 'eacute', '=': 'equals' };

/** For each encoding: the characters that it must escape, and the ways in which it can write one. */
const ESCAPES = {
  json: {
    must: /["\\\n]/,
    ways: [
      (it) => (it === '/' ? '\\/' : JSON.stringify(it).slice(1, -1)),
      (it) => unitsOf(it).map((unit) => `\\u${unit}`),
      (it) => unitsOf(it).map((unit) => `\\u${unit.toUpperCase()}`),
    ],
  },
  percent: {
    must: /[%+ ]/,
    ways: [
      (it) => (it === ' ' ? '+' : encodeURIComponent(it)),
      (it) => bytesOf(it).map((byte) => `%${byte}`),
      (it) => bytesOf(it).map((byte) => `%${byte.toUpperCase()}`),
    ],
  },
  entities: {
    must: /[&<]/,
    ways: [
      (it) => (NAMED[it] ? `&${NAMED[it]};` : it),
      (it) => `&#${it.codePointAt(0)};`,
      (it) => `&#x${hex(it.codePointAt(0), 2)};`,
    ],
  },
};

/** Encodes `[before, secret, after]`. In base64, a character that has bits of the secret counts as part of it. */
function encode(parts, { encoding, choices }) {
  if (encoding.startsWith('base64')) {
    const blob = Buffer.from(parts.join('')).toString(encoding);
    const start = Math.floor((Buffer.byteLength(parts[0]) * 4) / 3);
    const end = Math.ceil((Buffer.byteLength(parts[0] + parts[1]) * 4) / 3);
    return [blob.slice(0, start), blob.slice(start, end), blob.slice(end)];
  }
  const { must, ways } = ESCAPES[encoding];
  function write(character, index) {
    const choice = choices[index % choices.length];
    const way = ways[must.test(character) ? choice % ways.length : choice];
    return way ? way(character) : character;
  }
  return parts.map((part) => [...part].flatMap(write).join(''));
}

const fragments = String.raw`% \ & + " / = é 😀 %41 \n \u0041 &amp; &#65;`.split(' ').concat(' ', '\n');
// Without `*`, which could not be told from a mask.
const unit = fc.oneof(fc.stringMatching(/^[ -)+-~]$/), fc.constantFrom(...fragments));
const anyText = fc.string({ unit, maxLength: 12 });
const anySecret = fc.string({ unit, minLength: 8, maxLength: 24 }).filter((it) => !/^\{\{.*\}\}$/s.test(it));
/** Each layer encodes all that is inside it, with some text of its own on both sides. */
const anyLayer = fc.record({
  encoding: fc.constantFrom('json', 'percent', 'entities', 'base64', 'base64url'),
  choices: fc.array(fc.nat(11), { minLength: 1, maxLength: 7 }),
  // The start of an escape would run into the secret. That case has a test of its own.
  before: anyText.filter((text) => !/[%\\&]#?\w*$/.test(text)),
  after: anyText,
});
const anyStack = fc.array(anyLayer, { maxLength: 5 });

function wrap(secret, stack) {
  return stack.reduce(
    ([before, inner, after], layer) => encode([layer.before + before, inner, after + layer.after], layer),
    ['', secret, ''],
  );
}

/** Fails unless what is shown before the first mask and after the last lies outside the secret. */
function expectHidden(masked, before, after) {
  const shown = masked.split('***');
  expect(shown.length).toBeGreaterThan(1);
  expect(before.slice(0, shown[0].length)).toBe(shown[0]);
  expect(after.slice(after.length - shown.at(-1).length)).toBe(shown.at(-1));
  for (const between of shown.slice(1, -1)) expect(`${before}\0${after}`).toContain(between);
}

const RUNS = { seed: 12, numRuns: 300 };

test('no character of a secret is left, in any stack of encodings and any surroundings', () => {
  fc.assert(
    fc.property(anySecret, anyStack, (secret, stack) => {
      const [before, spelled, after] = wrap(secret, stack);
      expectHidden(maskerOf(secret).mask(`<${before}${spelled}${after}>`), `<${before}`, `${after}>`);
    }),
    RUNS,
  );
});

test('a text that holds no secret stays as it is, however it is encoded', () => {
  fc.assert(
    fc.property(anyText, anyStack, (text, stack) => {
      const encoded = wrap(text, stack).join('');
      expect(maskerOf('Zq7x-Wk9v', 'pets').mask(encoded)).toBe(encoded);
    }),
    RUNS,
  );
});

test('a stray start of an escape before a secret costs at most its first two characters', () => {
  const tails = fc.stringMatching(/^[\w/+"]{8,20}$/).map((text) => `${text}Z-9`);
  const heads = fc.stringMatching(/^[\dabnt/"]{2}$/);
  fc.assert(
    fc.property(fc.constantFrom('%', '\\', '&'), heads, tails, anyLayer, (stray, head, tail, layer) => {
      fc.pre(!layer.encoding.startsWith('base64'));
      const [start, spelled] = encode([head, tail, ''], layer);
      const masked = maskerOf(head + tail).mask(`<${stray}${start}${spelled}>`);
      expectHidden(masked, `<${stray}${start}`, '>');
    }),
    RUNS,
  );
});

const SECRET = 'Zq7x/é+"k9v-0123456789';
const base64 = (text) => Buffer.from(text).toString('base64');

test.each([
  ['JSON', (text) => JSON.stringify(text).replace('é', '\\u00e9')],
  ['a URL, twice', (text) => encodeURIComponent(encodeURIComponent(text))],
  ['markup', (text) => text.replace(/\W/g, (it) => `&#${it.charCodeAt(0)};`)],
  ['base64', (text) => base64(`x${text}`)],
  ['a URL in base64', (text) => base64(encodeURIComponent(text))],
])('the start of a secret in %s is masked wherever it was cut', (_, spell) => {
  const spelled = spell(SECRET);
  for (let length = 8; length < spelled.length; length++) {
    for (const ending of ['', '…', '...']) {
      const masked = maskerOf(SECRET).maskAll(spelled.slice(0, length) + ending, ending === '');
      expect(masked).toMatch(/^.?\*{3}.{0,11}?(…|\.{3})?$/);
    }
  }
});

test('the start of a secret is masked if it was cut first and encoded then', () => {
  expect(maskerOf(SECRET).mask(String.raw`bad Zq7x\/\u00e9\u2026`)).toBe(String.raw`bad ***\u2026`);
});

test('a secret is masked in base64 that is broken into lines', () => {
  const lines = base64(`${'.'.repeat(48)}${SECRET}`).replace(/.{76}/, '$&\r\n');
  expect(maskerOf(SECRET).mask(lines)).toBe(`${'Li4u'.repeat(16)}***`);
});

test('each of many secrets that start alike is masked', () => {
  const secrets = Array.from({ length: 500 }, (_, n) => `password-${(n * 7) % 500}`);
  expect(maskerOf(...secrets).mask(secrets.join())).toBe(Array(500).fill('***').join());
});

test('the rest of a path stays readable around a secret in base64', () => {
  expect(maskerOf('opensesame').mask(`/links/${base64('opensesame')}/visits`)).toBe('/links/***/visits');
});
