import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ServiceError } from '../../../src/core/index.js';
import { sendInBatches } from '../../../src/integrations/tms/batches.js';

async function sendAll(isBad, batchSize, size) {
  const outcome = { stored: [], refused: [], calls: 0 };
  await sendInBatches(
    Array.from({ length: size }, (_, id) => ({ id })),
    {
      batchSize,
      async send(batch) {
        outcome.calls += 1;
        if (batch.some(({ id }) => isBad(id))) throw new ServiceError('Data is invalid', 422);
      },
      onStored: async (items) => outcome.stored.push(...items.map(({ id }) => id)),
      onRefused: ({ id }) => outcome.refused.push(id),
    },
  );
  return outcome;
}

it('stores every item once but those at fault', async () => {
  const property = fc.asyncProperty(
    fc.uniqueArray(fc.nat(59), { maxLength: 9 }),
    fc.integer({ min: 1, max: 70 }),
    async (bad, batchSize) => {
      const { stored, refused } = await sendAll((id) => bad.includes(id), batchSize, 60);
      expect(refused).toEqual(bad.toSorted((a, b) => a - b));
      expect(stored).toEqual([...Array(60).keys()].filter((id) => !bad.includes(id)));
    },
  );
  await fc.assert(property);
});

it('gets past a long stretch of bad items', async () => {
  expect((await sendAll((id) => id >= 7 && id < 130, 200, 400)).stored).toHaveLength(277);
});

it('does not try each item on a run that takes none', async () => {
  const { refused, calls } = await sendAll(() => true, 200, 2000);
  expect(refused).toHaveLength(2000);
  expect(calls).toBeLessThan(60);
});
