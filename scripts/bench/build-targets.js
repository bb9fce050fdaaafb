// How `waybill build` grows when ten times the rules edit ten times the operations.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WAYBILL, factor, measure, seconds } from './measure.js';

const TIMES = 10;
const LIMIT = 12;
const PER_FOLDER = 10;

// Numbers of one length, so that no name starts with another and a folder's place is its number.
const padded = (number) => String(number).padStart(5, '0');
const folderAt = (index) => Math.floor(index / PER_FOLDER);
const folderOf = (index) => `Shelf ${padded(folderAt(index))}`;
const nameOf = (index) => `View ${padded(index)}`;
const pathOf = (index) => `/views/v${padded(index)}`;
const markOf = (index) => `mark-${padded(index)}`;
const named = (index) => `$..item[?(@.name=='${nameOf(index)}')]`;

function specWith(size) {
  const parameters = [{ in: 'header', name: 'X-Mark', required: true, schema: { type: 'string' } }];
  const responses = { 200: { description: 'A view', content: { 'application/json': { schema: { type: 'object' } } } } };
  const paths = Array.from({ length: size }, (_, index) => [
    pathOf(index),
    { get: { summary: nameOf(index), tags: [folderOf(index)], parameters, responses } },
  ]);
  return { openapi: '3.0.3', info: { title: 'Many', version: '1' }, paths: Object.fromEntries(paths) };
}

/** It has no folders, so its one list is as long as can be. */
function handWrittenWith(size) {
  const item = Array.from({ length: size }, (_, index) => ({
    name: nameOf(index),
    request: { method: 'GET', url: `{{baseUrl}}${pathOf(index)}` },
  }));
  return { info: { name: 'Many' }, item };
}

const requestsOf = ({ item }) => item.flatMap((one) => (one.item ? requestsOf(one) : one));
const isMarked = (request, index) => JSON.stringify(request ?? {}).includes(markOf(index));
const describing = (targetOf) => (index) => ({ target: targetOf(index), set: { '$.description': markOf(index) } });
const filtering = (filterOf) => describing((index) => `$..item[?(${filterOf(index)})]`);

const FOR_EVERY_REQUEST = [
  { target: '$..item[?(@.request)]', set: { '$.protocolProfileBehavior.strictSSL': false } },
  { target: '$..item[*].request.url', set: { '$.raw': '{{baseUrl}}/elsewhere' } },
  { target: '$..item[?(@.request)]', remove: '$.response' },
];

/** `rule` makes the rule for one operation. `tookEffect` gets that operation's request, if it is still there. */
const SPELLINGS = {
  'name, at any depth': { rule: describing(named) },
  'name, in each folder': { rule: describing((index) => `$.item[*].item[?(@.name == '${nameOf(index)}')]`) },
  'name, of anything': { rule: describing((index) => `$..[?(@.name==='${nameOf(index)}')]`) },
  'folder, then name': {
    rule: describing((index) => `$.item[?(@.name=='${folderOf(index)}')].item[?(@.name=='${nameOf(index)}')]`),
  },
  'method && URL': {
    rule: filtering((index) => `@.request.method=='GET' && @.request.url.raw.endsWith('${pathOf(index)}')`),
  },
  'regular expression': { rule: filtering((index) => `@.name.match(/^view ${padded(index)}$/i)`) },
  'match()': { rule: filtering((index) => `match(@.name, 'V.* ${padded(index)}')`) },
  startsWith: { rule: filtering((index) => `@.request && @.name.startsWith('${nameOf(index)}')`) },
  indexes: { rule: describing((index) => `$.item[${folderAt(index)}].item[${index % PER_FOLDER}]`) },
  'on into a header': { rule: describing((index) => `${named(index)}.request.header[?(@.key=='X-Mark')]`) },
  'filter inside set': { rule: (index) => ({ target: '$', set: { [`${named(index)}.description`]: markOf(index) } }) },
  'added script': {
    rule: (index) => ({
      target: named(index),
      set: { '$.event[2]': { listen: 'test', script: { exec: [`console.log('${markOf(index)}');`] } } },
    }),
  },
  remove: { rule: (index) => ({ target: named(index), remove: '$' }), tookEffect: (request) => !request },
  'and three for every request': {
    rule: describing(named),
    more: FOR_EVERY_REQUEST,
    tookEffect: (item, index) =>
      isMarked(item, index) &&
      item.protocolProfileBehavior.strictSSL === false &&
      item.request.url === '{{baseUrl}}/elsewhere' &&
      !item.response,
  },
  'hand-written, no folders': { rule: describing(named), source: ['--collection', handWrittenWith] },
  'operation rules': { rule: (index) => ({ operation: `GET ${pathOf(index)}`, headers: { 'X-Mark': markOf(index) } }) },
};

async function build(size, { rule, more = [], tookEffect = isMarked, source = ['--spec', specWith] }, dir) {
  const [flag, sourceWith] = source;
  const indexes = Array.from({ length: size }, (_, index) => index);
  writeFileSync(join(dir, 'source.json'), JSON.stringify(sourceWith(size)));
  writeFileSync(join(dir, 'rules.json'), JSON.stringify({ overrides: [...indexes.map(rule), ...more] }, null, 2));
  const args = ['build', flag, 'source.json', '--overrides', 'rules.json', '--out', 'built.json'];
  const measured = await measure(WAYBILL, args, { cwd: dir });
  const requests = requestsOf(JSON.parse(readFileSync(join(dir, 'built.json'), 'utf8')));
  const byName = new Map(requests.map((request) => [request.name, request]));
  const missed = indexes.filter((index) => !tookEffect(byName.get(nameOf(index)), index));
  assert.deepEqual(missed, [], 'every rule takes effect');
  return measured;
}

export default async function buildTargets({ quick, dir }) {
  const sizes = [1, TIMES].map((times) => times * (quick ? 20 : 100));
  const rows = [];
  for (const [rules, spelling] of Object.entries(SPELLINGS)) {
    const [small, large] = [await build(sizes[0], spelling, dir), await build(sizes[1], spelling, dir)];
    rows.push({
      rules,
      'rules and operations': sizes.join(' → '),
      CPU: `${seconds(small.cpu)} → ${seconds(large.cpu)} (${factor(large.cpu / small.cpu)})`,
      met: large.cpu <= LIMIT * small.cpu,
    });
  }
  return rows;
}
