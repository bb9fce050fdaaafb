// How `waybill plan` and `waybill build` grow when a spec has ten times the operations.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WAYBILL, factor, measure, megabytes, seconds } from './measure.js';

const TIMES = 10;
const OPERATIONS_EACH = 5;

/** Names without digits, which inference would take for versions. */
const nounOf = (index) => `${[...String(index)].map((digit) => 'bdfgklmnpt'[digit]).join('a')}ot`;
const json = (schema) => ({ description: 'JSON', content: { 'application/json': { schema } } });

/** Resources in chains of four: each but the first of a chain holds the id of the one before. */
function specWith(operations) {
  const spec = { openapi: '3.0.3', info: { title: 'Many', version: '1' }, paths: {}, components: { schemas: {} } };
  for (let index = 0; index < operations / OPERATIONS_EACH; index += 1) {
    const noun = nounOf(index);
    const fields = {
      name: { type: 'string' },
      ...(index % 4 > 0 && { [`${nounOf(index - 1)}Id`]: { type: 'integer' } }),
    };
    const properties = { id: { type: 'integer', readOnly: true }, ...fields };
    spec.components.schemas[noun] = { type: 'object', required: Object.keys(properties), properties };
    const record = { $ref: `#/components/schemas/${noun}` };
    const operation = (status, reply, body) => ({
      tags: [noun],
      requestBody: body && json(body),
      responses: { [status]: reply ? json(reply) : { description: 'Gone' } },
    });
    spec.paths[`/${noun}s`] = {
      get: operation(200, { type: 'array', items: record }),
      post: operation(201, record, record),
    };
    spec.paths[`/${noun}s/{${noun}Id}`] = {
      parameters: [{ in: 'path', name: `${noun}Id`, required: true, schema: { type: 'integer' } }],
      get: operation(200, record),
      put: operation(200, record, record),
      delete: operation(204),
    };
  }
  return spec;
}

export default async function buildGrowth({ quick, dir }) {
  const sizes = [1, TIMES].map((times) => times * (quick ? 200 : 1000));
  for (const size of sizes) writeFileSync(join(dir, `${size}.json`), JSON.stringify(specWith(size)));
  const rows = [];
  for (const [command, ...flags] of [['plan'], ['build', '--out', 'collection.json']]) {
    const run = (size) => measure(WAYBILL, [command, '--spec', `${size}.json`, ...flags], { cwd: dir });
    const [small, large] = [await run(sizes[0]), await run(sizes[1])];
    rows.push({
      command,
      operations: sizes.join(' → '),
      CPU: `${seconds(small.cpu)} → ${seconds(large.cpu)} (${factor(large.cpu / small.cpu)})`,
      memory: `${megabytes(small.memory)} → ${megabytes(large.memory)} (${factor(large.memory / small.memory)})`,
      met: large.cpu <= TIMES * small.cpu && large.memory <= TIMES * small.memory,
    });
  }
  return rows;
}
