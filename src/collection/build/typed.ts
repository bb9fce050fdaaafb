import { type Json, bodyKind, soleVariable } from '../../core/index.js';
import { isHttp, variablesSetByScripts } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { type Plan, stepsOf } from '../../plan/index.js';
import { type FlatSchema, alternativesAt, alternativesOf, membersOf, typesOf } from '../../schema/index.js';

/**
 * The variables whose text is read as JSON, since an environment holds nothing but text: those with a default that is
 * no string, and those from outside that fill only places of a JSON body where the spec allows no string.
 */
export function typedVariables(plan: Plan, api?: Api): string[] {
  const schemas = api?.schemas ?? {};
  const takesText = new Map<string, boolean>();

  function visit(value: Json, shapes: FlatSchema[]): void {
    const name = soleVariable(value);
    const types = shapes.flatMap(typesOf);
    if (name !== undefined && types.length > 0) takesText.set(name, takesText.get(name) || types.includes('string'));
    for (const [key, member] of membersOf(value)) visit(member, alternativesAt(shapes, key, schemas));
  }

  const bodies = new Map(api?.operations.map(({ key, body }) => [key, body?.content]));
  for (const { operation = '', request, probe } of stepsOf(plan).filter(isHttp)) {
    const { body } = request;
    const schema = bodies.get(operation)?.find(({ mediaType }) => mediaType === body?.mediaType)?.schema;
    if (body && schema && !probe && bodyKind(body.mediaType) === 'json')
      visit(body.value, alternativesOf(schema, schemas));
  }
  const given = [...plan.inputs.map(({ name }) => name), ...variablesSetByScripts(stepsOf(plan))];
  const isFromOutside = (name: string): boolean => name.startsWith('$') || given.includes(name);
  return [
    ...Object.keys(plan.variables).filter((name) => typeof plan.variables[name] !== 'string'),
    ...[...takesText].flatMap(([name, isText]) => (!isText && isFromOutside(name) ? [name] : [])),
  ];
}
