// The order of the calls in a folder, so that none takes away what a later one needs.
import { isVariable, lastLiteral, segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Call, movesRecord, targetResource } from '../call.js';
import type { Calls } from '../calls.js';
import { type Resource, isDestructive, isRead, nounOf, saysEndSession, sharedLength } from '../infer/index.js';

const STAGES = [
  'create',
  'list',
  'write at a name',
  'read',
  'update',
  'write below',
  'read below',
  'wipe',
  'delete below',
  'restrict',
  'delete',
  'replace all',
  'move',
] as const;

type Stage = (typeof STAGES)[number];

/** After one of these verbs, a server refuses most else that concerns the record. Each has the verbs that lift it. */
const RESTRICTIONS = new Map([
  ['block', ['unblock']],
  ['ban', ['unban']],
  ['lock', ['unlock']],
  ['freeze', ['unfreeze']],
  ['archive', ['unarchive', 'restore']],
  ['suspend', ['unsuspend', 'resume']],
  ['pause', ['unpause', 'resume']],
  ['disable', ['enable']],
  ['deactivate', ['reactivate', 'activate']],
  ['close', ['reopen']],
  ['cancel', []],
]);

const operationOf = (call: Call): Operation => call.operation as Operation;

function stageOf(call: Call, resource: Resource | undefined, { inference }: Calls): Stage {
  const operation = operationOf(call);
  if (operation === resource?.create) return 'create';
  if (operation === resource?.list) return 'list';
  if (resource && inference.removedBy(operation) === resource) return 'delete';
  if (isDestructive(operation)) return operation.method === 'DELETE' ? 'delete below' : 'wipe';
  if (movesRecord(call) && resource?.create) return 'move';
  const segments = segmentsOf(operation.path);
  const isOnOwnRoute = resource !== undefined && sharedLength(resource.segments, segments) === resource.segments.length;
  const rest = isOnOwnRoute ? segments.slice(resource.segments.length) : undefined;
  // `PUT /pets { id }` changes one pet, and `PUT /tags [...]` drops the tags that it does not name.
  if (operation.method === 'PUT' && rest?.length === 0 && targetResource(call) !== resource) return 'replace all';
  const isRecord = rest?.length === 1 && isVariable(rest[0]);
  if (isRead(operation)) return isRecord ? 'read' : 'read below';
  if (!isRecord) return 'write below';
  return resource?.create || operation.method === 'PATCH' ? 'update' : 'write at a name';
}

/** Each write that restricts the record, followed by the calls that show and lift that restriction. */
function restrictionsAmong(calls: Call[], stages: Map<Call, Stage>): Call[] {
  const verbOf = (call: Call): string => nounOf(lastLiteral(segmentsOf(operationOf(call).path)));
  const at = (stage: Stage): Call[] => calls.filter((call) => stages.get(call) === stage);
  const writesBelow = at('write below').filter((call) => !call.creates);
  const inOrder = [...RESTRICTIONS].flatMap(([verb, lifting]) => {
    const restricting = writesBelow.filter((call) => verbOf(call) === verb);
    if (restricting.length === 0) return [];
    const lifts = [...at('write below'), ...at('wipe')].filter((call) => lifting.includes(verbOf(call)));
    const withItsPath = restricting.flatMap((call) => {
      const isAtItsPath = (one: Call): boolean => operationOf(one).path === operationOf(call).path;
      return [call, ...at('read below').filter(isAtItsPath), ...at('delete below').filter(isAtItsPath)];
    });
    // A new record may be off until it is switched on, so an `enable` that the spec lists first stays first.
    const comesLater = (call: Call): boolean => calls.indexOf(call) > calls.indexOf(restricting[0] as Call);
    return [...withItsPath, ...lifts.filter((call) => /^(un|re)/.test(verbOf(call)) || comesLater(call))];
  });
  return [...new Set(inOrder)];
}

export function inFolderOrder(folderCalls: Call[], resource: Resource | undefined, calls: Calls): Call[] {
  const stages = new Map(folderCalls.map((call) => [call, stageOf(call, resource, calls)]));
  const restrictions = restrictionsAmong(folderCalls, stages);
  const others = folderCalls.filter((call) => !restrictions.includes(call));
  return STAGES.flatMap((stage) =>
    stage === 'restrict' ? restrictions : others.filter((call) => stages.get(call) === stage),
  );
}

/** Changes, the reads of what they wrote, single deletes, wipes, logging out, shutting down. Children come first. */
export function mildestFirst(calls: Call[]): Call[] {
  const depth = (call: Call): number => segmentsOf(operationOf(call).path).length;
  return calls.toSorted((one, other) => severity(one) - severity(other) || depth(other) - depth(one));
}

function severity(call: Call): number {
  const operation = operationOf(call);
  if (isRead(operation)) return 1;
  if (saysEndSession(operation)) return /log|sign/i.test(operation.path) ? 4 : 5;
  if (!isDestructive(operation)) return 0;
  return call.target ? 2 : 3;
}

/** `DELETE /featured/pets/{id}` may delete the pet itself or only take it off that list, so it counts too. So does a move. */
export function mayDelete(call: Call, { inference }: Calls): Resource | undefined {
  const { operation, target } = call;
  if (!operation) return undefined;
  const isOnOtherRoute = ['segment-name', 'described-name', 'sibling'].includes(target?.binding?.rule ?? '');
  const deletesThere = operation.method === 'DELETE' && operation.path.endsWith(`{${target?.field.name}}`);
  const undoesTie = inference.routes.undoesTie(operation);
  if (movesRecord(call) || (isOnOtherRoute && deletesThere && !undoesTie)) return targetResource(call);
  return inference.removedBy(operation);
}
