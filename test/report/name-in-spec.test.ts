import { expect, it } from 'vitest';
import { nameInSpec } from '../../src/report/analysis/index.js';

const READ = '#/paths/~1lamps~1{id}/get';
const JSON_BODY = 'content/application~1json/schema';

it.each([
  ['Lamp.watts', '#/components/schemas/Lamp/properties/watts'],
  ['Lamp.bulbs[].watts', '#/definitions/Lamp/allOf/1/properties/bulbs/items/properties/watts'],
  ['Lamp.labels.*', '#/components/schemas/Lamp/properties/labels/additionalProperties'],
  ['Lamp.items', '#/components/schemas/Lamp/properties/items'],
  ['Lamp.watts', '#/components/schemas/Lamp', { keyword: 'required', keys: [0, 'watts'] }],
  ['Lamp.watts', 'types/Lamp.yaml#/properties/watts'],
  ['Lamp.watts', 'types.yaml#/Lamp/properties/watts'],
  ['Lamp.watts', 'types/Lamp.yaml#/allOf/1/properties/watts'],
  ['Lamps[].watts', 'types.yaml#/Lamps/items/properties/watts'],
  ['Lamp.watts', 'types.yaml#/Lamp', { keyword: 'required', keys: ['watts'] }],
  ['GET lamps 200 body.watts', `paths/lamps.yaml#/get/responses/200/${JSON_BODY}/properties/watts`],
  ['GET Lamps 200 body', `#/components/pathItems/Lamps/get/responses/200/${JSON_BODY}`],
  ['Found body.watts', `replies/Found.yaml#/${JSON_BODY}/properties/watts`],
  ['GET /lamps/{id} 200 body[].watts', `${READ}/responses/200/${JSON_BODY}/items/properties/watts`],
  ['GET /lamps/{id} 200 body', `${READ}/responses/200/schema`],
  ['GET /lamps/{id} 200 header ETag', `${READ}/responses/200/headers/ETag`, { part: 'header' }],
  ['GET /lamps/{id} responses', `${READ}/responses`, { part: 'status' }],
  ['GET /lamps/{id} parameter limit', `${READ}/parameters/1/schema`, { part: 'parameter', at: 'limit' }],
  ['GET /lamps/{id} request body.watts', `${READ}/requestBody/${JSON_BODY}/properties/watts`],
  ['response LampList body', '#/responses/LampList/schema'],
  ['COPY /lamps 200 body', `#/paths/~1lamps/additionalOperations/COPY/responses/200/${JSON_BODY}`],
  ['media type Lamps body[]', '#/components/mediaTypes/Lamps/schema/items'],
  [undefined, 'tests.yaml#/tests/0/response/status'],
  [undefined, 'tests.yaml#/schema/Tree/properties/id'],
])('gives the name %s to %s', (name, pointer, more = {}) => {
  expect(nameInSpec({ side: 'provider', part: 'body', expected: '', actual: '', pointer, ...more })).toBe(name);
});
