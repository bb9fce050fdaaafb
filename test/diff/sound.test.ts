// If `diff` finds nothing worse than a compatible change, the judge of requests and replies must agree.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareSpecs } from '../../src/diff/compare.js';
import { createValidator } from '../../src/schema/index.js';
import { NAMES, editedSchema, regroupedUnion, sample, schema } from './arbitraries.js';
import { changesBetween, load, withThing } from './support.js';
import { rewritten } from '../support/rewrite.js';

const THING = { $ref: '#/components/schemas/Thing' };
const SAMPLES = 60;
/** For a longer search: DIFF_RUNS=20000 DIFF_SEED=1 npx vitest run test/diff/sound */
const RUNS = Number(process.env.DIFF_RUNS ?? 600);
const SEED = Number(process.env.DIFF_SEED ?? 20270102);

/** A client reads a reply that fits several alternatives. */
const withAnyOf = (one) => JSON.parse(JSON.stringify(one).replaceAll('"oneOf"', '"anyOf"'));

test.each([
  ['every old request still fits', 'request', 'readOnly'],
  ['every new reply fits the old schema', 'reply', 'writeOnly'],
])(
  'after a compatible change, %s',
  async (_, direction, hidden) => {
    const seen = { compatibleChanges: 0, values: 0 };
    const property = fc.asyncProperty(
      fc.oneof({ weight: 4, arbitrary: editedSchema }, regroupedUnion),
      fc.infiniteStream(fc.noBias(fc.nat())),
      async ([old, now], random) => {
        const [before, after, lenient] = await load(
          ...[old, now, withAnyOf(old)].map((one) => withThing(direction, one)),
        );
        const changes = compareSpecs({ before, after });
        if (changes.some(({ level }) => level !== 'compatible')) return;
        if (changes.length > 0) seen.compatibleChanges += 1;

        const [written, sender, receiver] = direction === 'request' ? [old, before, after] : [now, after, lenient];
        const faultsIn = ({ api }, value) => createValidator(api.schemas).validate(value, THING, direction);
        const pick = (list) => list[random.next().value % list.length];
        const values = Array.from({ length: SAMPLES }, () => sample(written, hidden, pick));
        // A value that was made for one alternative may pass as another, which does not declare its fields.
        const isDeclared = (value) =>
          createValidator(sender.api.schemas)
            .inspect(value, THING)
            .undeclared.every(({ keys }) => !NAMES.includes(keys.at(-1)));
        for (const value of values.filter((one) => faultsIn(sender, one).length === 0 && isDeclared(one))) {
          if (changes.length > 0) seen.values += 1;
          expect({ value, faults: faultsIn(receiver, value) }).toEqual({ value, faults: [] });
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: RUNS });

    // The property must not hold merely because nothing was called compatible.
    expect(seen.compatibleChanges).toBeGreaterThan(RUNS / 10);
    expect(seen.values).toBeGreaterThan(RUNS * 2);
  },
  600_000,
);

test('a schema that is written in other words has no change', async () => {
  const property = fc.asyncProperty(schema, fc.constantFrom('request', 'reply'), async (one, direction) => {
    const spec = JSON.parse(JSON.stringify(withThing(direction, one)));
    // Beside `contains`, `diff` says that it cannot compare it.
    fc.pre(!/unevaluatedItems/.test(JSON.stringify(one)));
    // An `allOf` of types that exclude each other has no meaning to keep, and its nulls have no exact rewrite.
    fc.pre(!/allOf.*nullable/.test(JSON.stringify(one)));

    expect(await changesBetween(spec, rewritten(spec))).toEqual([]);
  });
  await fc.assert(property, { seed: 20270102, numRuns: 200 });
}, 600_000);
