// What is remembered from one target rule to the next must never show in the result.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withTargets } from '../../src/collection/index.js';
import { build, step } from '../collection/harness.js';
import { script } from '../consumers/contracts.js';

const byHand = (name) => ({ name, request: { method: 'GET', url: { raw: `/${name}`, path: [name] } } });
const HAND_WRITTEN = { info: { name: 'Mine' }, item: [byHand('a'), { name: 'b', item: ['a', 'b', 'c'].map(byHand) }] };
const sign = script('prerequest', 'sign();');
const check = script('test', "pm.test('is up', () => {});");

const target = fc
  .tuple(
    fc.constantFrom(
      "$..item[?(@.name=='N')]",
      "$..item[?(@.name=='GET /N')]",
      "$..[?(@.name.endsWith('N') && @.request)]",
      "$.item[?(@.name=='b')].item[?(@.name=='N')]",
      "$.item[*].item[?(@.request.url.raw.includes('N'))]",
      '$..item[*]',
      '$.item[0].item[1]',
      '$.item[-1]',
      '$',
    ),
    fc.constantFrom('a', 'b', 'c'),
  )
  .map(([path, name]) => path.replace('N', name));
const edit = fc.constantFrom(
  { set: { '$.name': 'a' } },
  { set: { '$.name': 'c', '$.event': [sign] } },
  { set: { '$.event[1]': check } },
  { set: { '$.event[2]': check } },
  { set: { '$.event[0].disabled': true } },
  { set: { '$.request.url.raw': '/c' } },
  { set: { '$.request.url.raw': '/c', '$.request.url.path': ['b'] } },
  { set: { "$..item[?(@.name=='a')].name": 'b' } },
  { set: { $: byHand('b') } },
  { set: { '$.item': [byHand('c')] } },
  { set: { '$.event': 5 } },
  { set: { '$.name': 'b' }, remove: ['$.event[1]'] },
  { remove: ['$'] },
  { remove: ['$.event'] },
  { remove: ['$.request'] },
  { remove: ["$.item[?(@.name=='c')]"] },
);
const rules = fc.array(fc.tuple(target, edit, fc.nat(9)), { minLength: 2, maxLength: 8 }).map((list) =>
  list.map(([path, edits, dice], line) => ({
    target: path,
    ...edits,
    mayMiss: dice > 0,
    placeOf: (...keys) => ({ file: keys.join(' '), line }),
  })),
);

function frozen(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

function outcomeOf(work) {
  try {
    return work();
  } catch (error) {
    if (!error.diagnostics) throw error;
    return error.diagnostics;
  }
}

function oneAtATime(collections, list) {
  const applyNext = (before, rule) => {
    const { edited, warnings } = withTargets(before.edited, [rule]);
    return { edited, warnings: [...before.warnings, ...warnings] };
  };
  return list.reduce(applyNext, { edited: collections, warnings: [] });
}

test('rules give together what they give one at a time, and change no input', async () => {
  const built = await build(['GET /a', 'GET /b', 'GET /c'].map((key) => step(key)));
  const collections = frozen([built, HAND_WRITTEN]);
  fc.assert(
    fc.property(rules, (list) => {
      expect(outcomeOf(() => withTargets(collections, list))).toEqual(outcomeOf(() => oneAtATime(collections, list)));
    }),
    { seed: 1, numRuns: 100 },
  );
});
