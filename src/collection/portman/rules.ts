// The `operation` rules of overrides, on requests that Portman made.
import { InputError } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type OperationRule, selectOperations } from '../../overrides/index.js';
import { NOTE_VARIABLE } from '../../runtime/index.js';
import { toComment, toLiteral } from '../literal.js';
import type { Collection, Item, Request, Url } from '../types.js';
import { requestsOf } from '../walk.js';

const SUPPORTED = new Set(['operation', 'case', 'skip', 'placeOf', 'portableFile']);
/** Portman's folders for the further requests of an operation. */
const COPIES = /^(Variation|Integration) Tests$/;

/** `GET /pets/{id}` */
export function portmanRouteOf({ request }: Item): string {
  const { method = 'GET', url } = request as Request;
  const segments = [(url as Url | undefined)?.path ?? []].flat();
  const path = segments.map((segment) => segment.replace(/^:(.+)/, '{$1}').replace(/\{(\{[^{}]*\})\}/g, '$1'));
  return `${method} /${path.join('/')}`;
}

export function checkRules(rules: OperationRule[]): void {
  const refusals = rules.flatMap((rule) =>
    Object.entries(rule)
      .filter(([key, value]) => value !== undefined && !SUPPORTED.has(key))
      .map(([key]) => ({
        code: 'portman-unsupported',
        message: `With --portman-config, an operation rule takes "case" and "skip", and not "${key}"`,
        place: rule.placeOf(key),
        hint: 'Say it in the Portman config, or edit the request with a `target` rule.',
      })),
  );
  if (refusals.length > 0) throw new InputError(...refusals);
}

/** Edits in place, and tells how many requests are skipped. */
export function applyRules(collection: Collection, rules: OperationRule[], operations: Operation[]): number {
  const shapeOf = (route: string): string => route.replace(/\{[^{}]*\}/g, '{}').replace(/\/$/, '');
  const said = new Map<string, Pick<OperationRule, 'case' | 'skip'>>();
  for (const rule of rules) {
    const place = rule.placeOf('operation');
    for (const { key } of rule.operation.flatMap((one) => selectOperations(one, operations, { place }).operations)) {
      const before = said.get(shapeOf(key));
      said.set(shapeOf(key), { case: { ...before?.case, ...rule.case }, skip: rule.skip ?? before?.skip });
    }
  }

  const known = new Set(operations.map(({ key }) => shapeOf(key)));
  /** A base URL that the config overwrites may put segments before the path. */
  function operationOf(item: Item): string {
    let shape = shapeOf(portmanRouteOf(item));
    while (!known.has(shape) && shape.includes('/')) shape = shape.replace(/\/[^/]*/, '');
    return shape;
  }

  let skipped = 0;
  for (const { item, folders } of requestsOf(collection)) {
    const { skip, case: cases = {} } = said.get(operationOf(item)) ?? {};
    const named = COPIES.test(folders[0] ?? '') ? [] : Object.entries(cases).filter(([, ids]) => ids.length > 0);
    const comments = named.map(([system, ids]) => `// ${toComment(`${system}: ${ids.join(', ')}`)}`);
    if (comments.length > 0) prepend(item, 'test', comments);
    if (typeof skip !== 'string') continue;
    skipped += 1;
    const note = `{ item: pm.info.requestId, outcome: 'skipped', reason: ${toLiteral(skip)} }`;
    prepend(item, 'prerequest', [
      `pm.variables.set(${toLiteral(NOTE_VARIABLE)}, JSON.stringify(${note}));`,
      'pm.execution.skipRequest();',
    ]);
  }
  return skipped;
}

/** Postman shows only one script of each kind. */
function prepend(item: Item, listen: string, lines: string[]): void {
  const script = item.event?.find((event) => event.listen === listen)?.script;
  if (script) script.exec = [lines, script.exec ?? []].flat();
  else item.event = [...(item.event ?? []), { listen, script: { type: 'text/javascript', exec: lines } }];
}
