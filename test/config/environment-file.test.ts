import { expect, test } from 'vitest';
import { readEnvironmentFile } from '../../src/config/index.js';
import { makeProject } from '../support/project.js';

const read = (name, content) => readEnvironmentFile(name, makeProject({ [name]: content }).dir);
const pairs = ({ variables }) => Object.fromEntries(variables.map(({ key, value }) => [key, value]));

const values = [
  { key: 'n', value: 5, enabled: true },
  { key: 'token', value: 't', type: ' Secret' },
  { key: 'off', value: 'x', enabled: false },
  { key: 'also-off', value: 'x', disabled: true },
  { key: 'blank' },
];

test.each([
  ['stage.json', { name: 'Stage', values }],
  ['stage.postman_environment', { environment: { name: 'Stage', values } }],
])('the Postman environment %s', async (name, content) => {
  const file = await read(name, content);
  expect([file.name, pairs(file)]).toEqual(['Stage', { n: 5, token: 't', blank: '' }]);
  expect(file.variables.filter(({ secret }) => secret).map(({ key }) => key)).toEqual(['token']);
});

const dotenv = `# a comment

export BASE_URL=http://127.0.0.1:1/v1 # staging
  spaced = two words
SINGLE='a # b'
DOUBLE="line\\nbreak"
PEM="first
NOT_A_KEY=1
last"
EMPTY=
EQUALS=a=b==
JSON={"a":"b"}
`;

test.each([
  ['as it is', dotenv],
  ['from Windows', Buffer.from(`\ufeff${dotenv.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('a .env file %s', async (_, content) => {
  const file = await read('.env.staging', content);
  expect(pairs(file)).toEqual({
    baseUrl: 'http://127.0.0.1:1/v1',
    BASE_URL: 'http://127.0.0.1:1/v1',
    spaced: 'two words',
    SINGLE: 'a # b',
    DOUBLE: 'line\nbreak',
    PEM: 'first\nNOT_A_KEY=1\nlast',
    EMPTY: '',
    EQUALS: 'a=b==',
    JSON: '{"a":"b"}',
  });
  expect(file.variables.at(-1).place).toEqual({ file: '.env.staging', line: 12 });
});

test.each([
  ['.env', 'A=1\n\nB 2\n', /\.env:3: This line is not NAME=value/],
  ['.env', 'A="open\nB=2\n', /\.env:1: The quote of A is not closed/],
  ['e.json', { baseUrl: 'x' }, /not a Postman environment/],
  ['e.json', { values: [{ value: 1 }] }, /e\.json:3: This variable has no "key"/],
])('%s with %j is refused', (name, content, message) => expect(read(name, content)).rejects.toThrow(message));
