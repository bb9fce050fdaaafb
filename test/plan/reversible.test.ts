// What --reversible sends, and the names that creates get. The words are German, so only the structure can tell.
import { expect, test } from 'vitest';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const schemas = { Tier: record({ id: int }) };
const BASE = {
  ...crud('/tiere'),
  'POST /tiere': { ...takes(record({ label: text })), ...answers(named('Tier'), 201) },
  'GET /leute': answers(listOf(record({ id: int }))),
  'GET /leute/{id}': {},
  ...crud('/leute/{wer}/bilder'),
};
const made = answers(record({ id: int }), 201);
const byName = { parameters: [inPath('wort')] };
const skipOf = async (route, operations, options = { reversible: true }) =>
  (await planFor({ ...BASE, ...operations }, { schemas, ...options })).whySkipped(route);

test.each([
  ['POST /datenbank/zuruecksetzen', {}, /no way to undo/],
  ['POST /tiere/search', {}, /no way to undo/],
  ['POST /briefe', made, /no way to delete/],
  ['POST /tiere/{id}/klonen', answers(named('Tier'), 201), /no way to delete/],
  ['POST /tiere/{id}/verschenken', takes(record({ leuteId: int })), /did not create/],
  ['POST /tiere/{id}/abrechnen', takes(record({ kontoId: int })), /made-up id/],
  ['PUT /leute/{wer}/bilder/{id}/titelbild', {}, /did not create/],
  ['PUT /startseite/tiere/{id}', {}, /no way to undo/],
])('%s is sent by default, and not under --reversible', async (route, operation, reason) => {
  expect(await skipOf(route, { [route]: operation }, {})).toBeUndefined();
  expect(await skipOf(route, { [route]: operation })).toMatch(reason);
});

test.each([
  ['POST /tiere/{id}/fuettern', { 'POST /tiere/{id}/fuettern': {} }],
  ['POST /tiere/{id}/notizen', { 'POST /tiere/{id}/notizen': made }],
  ['POST /leute/{wer}/bilder', {}],
  ['PATCH /leute/{wer}/bilder/{id}', { 'PATCH /leute/{wer}/bilder/{id}': {} }],
  ['PUT /favoriten/tiere/{id}', { 'PUT /favoriten/tiere/{id}': {}, 'DELETE /favoriten/tiere/{id}': {} }],
  ['POST /regeln/{wort}', { 'POST /regeln/{wort}': byName, 'DELETE /regeln/{wort}': byName }],
])('%s is sent under --reversible', async (route, operations) => {
  expect(await skipOf(route, operations)).toBeUndefined();
});

test('an override that names a write sends it', async () => {
  const overrides = 'overrides: [{ operation: POST /briefe }]';

  expect(await skipOf('POST /briefe', { 'POST /briefe': made }, { reversible: true, overrides })).toBeUndefined();
});

test('a create is not sent if no reply could prove its record new', async () => {
  const counters = {
    'POST /zaehler': { ...takes(record({ stand: int })), ...answers(record({ id: int })) },
    'DELETE /zaehler/{id}': {},
  };

  expect(await skipOf('POST /zaehler', counters)).toMatch(/could prove/);
});

test('a create is not sent if its name cannot be new', async () => {
  const land = { ...text, pattern: '^[A-Z]{2}$' };
  const countries = {
    'POST /laender': { ...takes(record({ land })), ...answers(record({ land }), 201) },
    'DELETE /laender/{land}': { parameters: [inPath('land', land)] },
  };

  expect(await skipOf('POST /laender', countries)).toMatch(/cannot get a new name/);
});

test('a read is skipped, and gets no made-up id, if only a skipped create makes its record', async () => {
  expect(await skipOf('GET /briefe/{id}', { 'POST /briefe': made, 'GET /briefe/{id}': {} })).toMatch(
    /which is skipped/,
  );
});

test('an address with few possible values is not new', async () => {
  const slot = { parameters: [inPath('n', { ...int, minimum: 1, maximum: 9 })] };
  const slots = { 'PUT /faecher/{n}': { ...slot, ...answers(record({}), 201) }, 'DELETE /faecher/{n}': slot };

  expect(await skipOf('PUT /faecher/{n}', slots, {})).toMatch(/could overwrite/);
});

test.each([
  ['a route', { 'GET /wesen/by-wort/{wort}': byName, 'DELETE /wesen/id/{id}': {} }],
  [
    'a filter',
    {
      'GET /wesen': {
        parameters: [{ in: 'query', name: 'wort', schema: text }],
        ...answers(listOf(record({ id: int }))),
      },
    },
  ],
])('a create gets a new name if %s looks records up by it', async (_, operations) => {
  const create = {
    summary: 'Create one',
    ...takes(record({ zweck: text, wort: text })),
    ...answers(record({ id: int, wort: text })),
  };
  const plan = await planFor({ 'POST /wesen': create, ...operations });

  expect(plan.body('POST /wesen')).toEqual({ zweck: 'example', wort: '{{uniqueWort}}' });
});

test('a probe keeps the value that proves its record new, if no 201 would', async () => {
  const create = { ...takes(record({ 'name?': text, 'note?': text })), ...answers(record({ id: int, name: text })) };
  const plan = await planFor({ 'POST /tags': create, 'DELETE /tags/{id}': {} }, { probes: ['minimal'] });
  const probes = plan.steps.filter(({ probe, role }) => probe && role === 'test');

  expect(probes.map(({ request }) => request.body.value)).toEqual([{ name: '{{uniqueName}}' }]);
});
