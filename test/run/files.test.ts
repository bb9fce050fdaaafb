import { expect, test } from 'vitest';
import { readRows } from '../../src/run/index.js';
import { makeProject } from '../support/project.js';

test.each([
  'id,name\n0,"a,b"\n',
  'id,name,\n0,"a,b",\n',
  'id;name\r\n0;a,b\r\n;\r\n',
  '\nid\tname\n0\ta,b',
  'sep=;\n"id";"name"\n0; a,b ',
  '[{ "id": 0, "name": "a,b" }]',
])('the data file %j holds one row', async (text) => {
  const iterationData = makeProject({ rows: text }).path('rows');
  expect(await readRows({ iterationData })).toEqual([{ id: 0, name: 'a,b' }]);
});

test.each(['Report,,\nid,name,age\n0,a,1', 'Report,2020\nid,name,age\n0,a,1'])(
  'a title as in %j is refused',
  async (text) => {
    const iterationData = makeProject({ rows: text }).path('rows');
    await expect(readRows({ iterationData })).rejects.toThrow(/rows:2: .*data-file-invalid/);
  },
);
