import { describeSkip } from '../../src/model/index.js';
import { loadOverrides } from '../../src/overrides/index.js';
import { makePlan } from '../../src/plan/index.js';
import { sectionsOf } from '../../src/plan/types.js';
import { apiOf } from '../support/load.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';

export const answers = (schema, status = 200) => ({ responses: { [status]: json(schema) } });
export const takes = (schema) => ({ requestBody: json(schema) });
export const inPath = (name, schema = text) => ({ in: 'path', name, required: true, schema });

/** Create, list, read and delete at a route. */
export function crud(route, fields = {}, key = 'id') {
  const one = record({ id: int, label: text });
  return {
    [`DELETE ${route}/{${key}}`]: {},
    [`GET ${route}/{${key}}`]: answers(one),
    [`GET ${route}`]: answers(listOf(one)),
    [`POST ${route}`]: { ...takes(record({ label: text, ...fields })), ...answers(one, 201) },
  };
}

export async function planFor(operations, { overrides = '', schemas, securitySchemes, ...options } = {}) {
  const project = makeProject({ 'overrides.yaml': overrides });
  const api = await apiOf(openapi(operations, { schemas, securitySchemes }));
  const plan = makePlan(api, await loadOverrides(['overrides.yaml'], project.dir), options);
  const steps = sectionsOf(plan).flatMap((section) => section.steps);
  const step = (key) => steps.find((one) => one.key === key);
  return {
    ...plan,
    api,
    steps,
    step,
    whySkipped: (key) => step(key).skip && describeSkip(step(key).skip),
    body: (key) => step(key).request.body.value,
    /** The keys of the steps that are sent, by folder. */
    outline: Object.fromEntries(
      sectionsOf(plan).map(({ name, steps }) => [name, steps.filter(({ skip }) => !skip).map(({ key }) => key)]),
    ),
    /** For a place in a request: the rule, the step that makes its value, and where that step finds it. */
    origin(key, place) {
      const source = step(key).sources.find((one) => one.place === place);
      const captures = ({ captures = [] }) => captures.find(({ variable }) => variable === source?.variable);
      const maker = steps.slice(0, steps.indexOf(step(key))).findLast(captures);
      return source && [source.rule, maker?.key, maker && captures(maker).from[0]];
    },
  };
}
