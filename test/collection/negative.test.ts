import { expect, it } from 'vitest';
import { isNegative } from '../../src/collection/handwritten/negative.js';
import { script } from '../run/running.js';

const testing = (text) => ({ event: [script('test', text)] });

it.each([
  "pm.test('refused', () => pm.response.to.have.status(400));",
  'pm.expect(pm.response.code).to.be.oneOf([\n  200,\n  404,\n]);',
  'pm.expect(pm.response.code)\n  .to.be.within(400, 499)',
  'pm.expect(pm.response.code).to.be.above(399)',
  'pm.expect(pm.response).to.have.status(422)',
  'pm.response.to.be.notFound',
  'pm.response.to.be.clientError;',
  'pm.response.to.not.be.success',
  "pm.response.to.have.status('Bad Request')",
  "pm.response.to.have.status(Number(pm.iterationData.get('status')))",
  'tests["is refused"] = responseCode.code === 401;',
  'const { code } = pm.response;\npm.expect(code).to.equal(400);',
  'const status = pm.response.code;\npm.expect(status).to.equal(404);',
])('%j expects a refusal', (text) => expect(isNegative([testing(text)])).toBe(true));

it.each([
  '',
  "pm.test('is not 400', () => pm.response.to.have.status(200));",
  'pm.response.to.be.ok;',
  "pm.response.to.have.status('Created')",
  'pm.expect(pm.response.code).to.be.below(400)',
  'pm.expect(pm.response.code).to.be.below(300)',
  'pm.response.to.not.be.error',
  'pm.response.to.not.have.status(500)',
  '// pm.response.to.have.status(400)',
  'if (pm.response.code === 401) pm.environment.unset("token");',
  'pm.expect(pm.response.responseTime).to.be.below(500); pm.expect(pm.response.json().status).to.eql(404)',
  'pm.response.to.be.json',
  'tests["is not 404"] = responseCode.code === 200;',
  'const { code } = pm.response.json();\npm.expect(code).to.equal(400);',
])('%j does not', (text) => expect(isNegative([testing(text)])).toBe(false));

it("takes a folder's word only where the request says nothing", () => {
  const folder = testing('pm.response.to.be.clientError');
  expect(isNegative([testing('pm.response.to.be.json'), folder])).toBe(true);
  expect(isNegative([testing('pm.response.to.be.ok'), folder])).toBe(false);
});
