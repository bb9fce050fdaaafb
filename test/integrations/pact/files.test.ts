import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPacts } from '../../../src/integrations/pact/files.js';
import { parsePact } from '../../../src/integrations/pact/parse.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

const parse = (pact) => parsePact('p.json', JSON.stringify(pact, null, 2));
const one = pactOf([interaction('/a')]);

test('every version of the format reads alike', () => {
  const request = { method: 'get', path: '/a' };
  const written = [
    [2, { ...pactOf([interaction('/a', { request, provider_state: 's' })]), metadata: undefined }],
    [1, { ...pactOf([interaction('/a', { providerState: 's' })]), metadata: { pactSpecificationVersion: '1.1.0' } }],
    [3, pactOf([interaction('/a', { providerStates: [{ name: 's' }] })])],
    [4, pactOf([interaction('/a', { type: 'Synchronous/HTTP', providerStates: [{ name: 's' }] })], { version: '4.0' })],
  ];
  const read = { key: 'a read of /a, given s', kind: 'http', method: 'GET', states: [{ name: 's', params: {} }] };
  for (const [version, pact] of written) expect(parse(pact)).toMatchObject({ version, interactions: [read] });
  expect(parse({ ...pactOf(undefined), messages: [{ description: 'm' }] }).interactions).toMatchObject([
    { kind: 'message', keys: ['messages', 0], place: { file: 'p.json', line: 14 } },
  ]);
});

test('no two interactions share a key', () => {
  const descriptions = fc.array(fc.constantFrom('a', 'a (2)', 'b'), { minLength: 1 });
  fc.assert(
    fc.property(descriptions, (all) => {
      const { interactions } = parse(pactOf(all.map((description) => interaction('/a', { description }))));
      expect(new Set(interactions.map(({ key }) => key)).size).toBe(all.length);
    }),
  );
});

test.each([
  [pactOf([]), /^p.json:8: .* no interaction/],
  [{ name: 'a package' }, /^p.json:1: This is not a pact/],
  [{ ...one, consumer: {} }, /^p.json:2: \$.consumer.name is missing/],
  [pactOf([interaction('/a', { response: undefined })]), /^p.json:9: .*\[0\].response is missing/],
  [pactOf([interaction('/a', { response: { status: '200' } })]), /^p.json:16: .*status must be a whole number/],
  [pactOf([interaction('/a', { type: 'Synchronous/Http' })]), /Did you mean "Synchronous\/HTTP"/],
  [pactOf([interaction('/a')], { version: '5.0' }), /must be a version from 1 to 4/],
])('a broken pact is refused with its line: %#', (pact, message) => {
  expect(() => parse(pact)).toThrow(message);
});

test('a comment, which the official packages cannot read, is refused with its line', () => {
  expect(() => parsePact('p.json', `\n// by hand\n${JSON.stringify(one)}`)).toThrow('p.json:2: A pact is plain JSON');
});

test('a folder is read once and in order, in any encoding, beside a URL', async () => {
  const named = (consumer) => pactOf([interaction('/a')], { consumer });
  const server = await startServer(() => ({ json: named('D') }));
  const { dir } = makeProject({
    'pacts/b.json': Buffer.from(`\ufeff${JSON.stringify(named('B'))}`, 'utf16le'),
    'pacts/a.json': named('A'),
    'pacts/more/c.JSON': named('C'),
    'pacts/.cache/x.json': 'broken',
    'pacts/notes.txt': 'no pact',
  });
  const pacts = await readPacts(['pacts', './pacts/a.json', `${server.url}/d?key=hidden`], dir);
  expect(pacts.map(({ consumer }) => consumer)).toEqual(['A', 'B', 'C', 'D']);
  expect(pacts[3].source.name).toBe(`${server.url}/d`);
});

test('nothing to read is an error, and the faults of all files come together', async () => {
  const { dir } = makeProject({ 'empty/notes.txt': '', 'a.json': '{\n"consumer" 1}', 'b.json': pactOf([]) });
  await expect(readPacts([], dir)).rejects.toThrow('No pact is named');
  await expect(readPacts(['empty'], dir)).rejects.toThrow('empty: This folder holds no .json file');
  await expect(readPacts(['a.json', 'b.json', 'c.json'], dir)).rejects.toThrow(/a.json:2.*b.json:8.*c.json: /s);
});
