import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { loadOverrides } from '../../src/overrides/index.js';
import { refusalOf } from '../../src/report/analysis/refusal.js';
import { failed, wrongId } from '../support/journal.js';
import { makeProject } from '../support/project.js';

const sent = { name: '{{Rex}}', owner: { firstName: 'Ann' }, tags: ['a'] };

function refused(status, said, more) {
  const url = 'http://127.0.0.1:9/v1/shops/7/pets?notify=yes';
  const result = {
    operation: { key: 'POST /shops/{shopId}/pets', id: 'createPet' },
    inputs: [{ variable: 'shopId', value: '7', step: 'Open a shop' }],
    request: { method: 'POST', url, headers: [['X-Region', 'eu']], body: JSON.stringify(sent), bytes: 9 },
    reply: { status, latencyMs: 1, headers: [], body: JSON.stringify(said), bytes: 9 },
    ...more,
  };
  return refusalOf(failed('Create a pet', result, [{ ...wrongId, part: 'status' }]));
}

it.each([
  [{ errors: { first_name: ['Unknown'] } }, { body: { '$.owner.firstName': 'Ann' } }],
  [{ detail: [{ loc: ['query', 'limit'], msg: 'Field required' }] }, { query: { limit: 'CHANGE ME' } }],
  [{ errors: [{ field: 'tags[0]', message: 'Unknown' }] }, { body: { '$.tags': ['a'] } }],
  [{ message: "body must have required property 'age'" }, { body: { '$.age': 'CHANGE ME' } }],
  [{ message: 'notify and X-Region do not go together' }, { query: { notify: 'yes' }, headers: { 'X-Region': 'eu' } }],
  [{ error: "Key 'age' not present" }, { body: { '$.age': 'CHANGE ME' } }],
  [{ error: 'No toys given in the request' }, { body: { '$.toys': 'CHANGE ME' } }],
  [{ message: 'Bad shopId' }, { path: { shopId: '7' } }],
  [
    { message: 'No.' },
    {
      query: { notify: 'yes' },
      body: { '$.name': '{{$brace}}{{$brace}}Rex}}', '$.owner.firstName': 'Ann', '$.tags': ['a'] },
    },
  ],
])('answers %j with an override that loads', async (said, edits) => {
  const { override } = refused(422, said);
  expect(load(override)).toEqual({ overrides: [{ operation: 'createPet', ...edits }] });
  const { rules } = await loadOverrides(['fix.yaml'], makeProject({ 'fix.yaml': override }).dir);
  expect(rules).toHaveLength(1);
});

it('offers a skip when there is nothing to change', () => {
  const request = { method: 'GET', url: 'http://127.0.0.1:9/pets', headers: [], bytes: 0 };
  const { override } = refused(405, {}, { operation: { key: 'GET /pets' }, request });
  expect(load(override)).toEqual({ overrides: [{ operation: 'GET /pets', skip: 'the server answers 405' }] });
});

it('points to credentials after a 401, and only quotes a 500', () => {
  expect(refused(401, { error: 'Who?' })).toEqual({ message: 'Who?', hint: expect.stringMatching(/--auth.*--header/) });
  expect(refused(500, { error: 'Oops' })).toEqual({ message: 'Oops' });
});

it('offers no override for a hand-written request', () => {
  expect(refused(422, { error: 'Bad name' }, { handWritten: true })).toEqual({ message: 'Bad name' });
});

it('offers an override for a generated request, however its key is spelled', () => {
  expect(refused(422, { error: 'Bad name' }, { key: 'Pets / Create a pet' }).override).toContain('$.name');
});

it('keeps a 64-bit number as it was sent', () => {
  const request = {
    method: 'POST',
    url: 'http://127.0.0.1:9/',
    headers: [],
    body: '{"id":9007199254740993}',
    bytes: 9,
  };
  expect(refused(400, 'Bad id', { request }).override).toContain('$.id: 9007199254740993\n');
});

it('offers a refused login its own fields, with a variable for the secret', () => {
  const body = JSON.stringify({ user: 'ann', password: '***' });
  const request = { method: 'POST', url: 'http://127.0.0.1:9/login', headers: [], body, bytes: 9 };
  const { override } = refused(401, 'Denied', { operation: { key: 'POST /login' }, request });
  expect(load(override).overrides[0].body).toEqual({ '$.user': 'ann', '$.password': '{{password}}' });
});
