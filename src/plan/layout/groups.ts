// Which folder each call belongs to, and its place there.
import pluralize from 'pluralize';
import { cached, capitalise, claim, isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import { type Call, type Calls, targetResource } from '../calls.js';
import type { PlanContext } from '../dependencies.js';
import { type Resource, isDestructive, isRead, nounOf, saysEndSession, wordsOf } from '../infer/index.js';

export interface CallGroup {
  name: string;
  description?: string;
  /** The resource of which this folder has a record of its own. */
  resource?: Resource;
  calls: Call[];
  /** As in `Folder`. */
  last?: boolean;
}

const operationOf = (call: Call): Operation => call.operation as Operation;

export function groupCalls(api: Api, { calls, dependencies }: PlanContext): CallGroup[] {
  const { resources, equivalentOf } = calls.inference;
  const addressed = new Set(calls.ofOperations.flatMap((call) => targetResource(call) ?? []));

  function folderResourceOf(call: Call): Resource | undefined {
    const operation = operationOf(call);
    const own = resources.of(operation);
    if (own && addressed.has(own)) return own;
    // In its parent's folder, the new record would be in the way when that folder deletes the parent.
    const equivalent = call.creates && equivalentOf(call.creates);
    if (equivalent && addressed.has(equivalent)) return equivalent;
    const target = targetResource(call);
    if (target && isDestructive(operation)) return target;
    const segments = segmentsOf(operation.path);
    const targetAt = call.target?.field.in === 'path' ? segments.indexOf(`{${call.target.field.name}}`) : -1;
    for (let length = segments.length; length > targetAt && (!target || targetAt >= 0); length -= 1) {
      const resource = resources.at(segments.slice(0, length));
      if (resource && addressed.has(resource)) return resource;
    }
    // A call that ties a child to its parent goes to the child's folder, where the path names that child's own parent.
    const children = dependencies
      .of(call)
      .needs.filter(({ binding, producer }) => binding.field.required && target && targetResource(producer) === target);
    return children.map(({ binding }) => binding.resource).find((child) => addressed.has(child)) ?? target;
  }

  const byFolder = new Map<Resource | string, Call[]>();
  const harmful: Call[] = [];
  for (const call of calls.ofOperations) {
    const { skip, hazard } = dependencies.of(call);
    const isSentUnsafely = hazard && !skip && !call.creates;
    if (isSentUnsafely && (!call.named || isGlobalWipe(call))) harmful.push(call);
    else cached(byFolder, folderResourceOf(call) ?? topicOf(operationOf(call)), () => []).push(call);
  }

  const names = new Set([SETUP_FOLDER, TEARDOWN_FOLDER]);
  const groups = nameGroups(byFolder).map(({ name, ...group }) => ({
    ...group,
    name: claim(names, name, ' '),
    description: api.tags.find((tag) => tag.name === name)?.description,
    calls: group.calls.toSorted((one, other) => rank(one, group.resource, calls) - rank(other, group.resource, calls)),
  }));
  if (harmful.length === 0) return groups;
  const description = 'Requests that change or delete what the run did not create, so they come after all others.';
  return [
    ...groups,
    {
      name: claim(names, 'Destructive', ' '),
      description,
      last: true,
      calls: harmful.sort((one, other) => severity(one) - severity(other) || depth(other) - depth(one)),
    },
  ];
}

function isGlobalWipe(call: Call): boolean {
  return !call.target && isDestructive(operationOf(call));
}

function topicOf({ tags, path }: Operation): string {
  const segment = segmentsOf(path).find((one) => !isVariable(one) && !/^(api|rest|v?\d[\d.]*)$/i.test(one));
  return tags[0] ?? capitalise(wordsOf(segment ?? 'root').join(' ') || 'root');
}

/** A resource's folder takes its tag's name if no other resource has that tag, and then also the tag's other calls. */
function nameGroups(byFolder: Map<Resource | string, Call[]>): CallGroup[] {
  const tagOf = ({ create, list }: Resource): string | undefined => (create ?? list)?.tags[0];
  const tags = [...byFolder.keys()].flatMap((key) => (typeof key === 'string' ? [] : tagOf(key)));
  function nameOf(resource: Resource): string {
    const tag = tagOf(resource);
    const isOnlyOne = tags.indexOf(tag) === tags.lastIndexOf(tag);
    if (tag !== undefined && (isOnlyOne || nounOf(tag) === nounOf(resource.name))) return tag;
    return capitalise(pluralize.plural(resource.name));
  }

  const groups = new Map<string, CallGroup>();
  for (const [key, calls] of byFolder) {
    const resource = typeof key === 'string' ? undefined : key;
    const name = typeof key === 'string' ? key : nameOf(key);
    const known = groups.get(name);
    if (known?.resource && resource) groups.set(`${name}/${resource.name}`, { name, resource, calls });
    else groups.set(name, { name, resource: known?.resource ?? resource, calls: [...(known?.calls ?? []), ...calls] });
  }
  return [...groups.values()];
}

/** Create, list, read, update; then what lies below the record, writes before reads; then what takes things away. */
function rank(call: Call, resource: Resource | undefined, { inference }: Calls): number {
  const operation = operationOf(call);
  if (operation === resource?.create) return 0;
  if (operation === resource?.list) return 1;
  if (resource && inference.removedBy(operation) === resource) return 8;
  if (isDestructive(operation)) return operation.method === 'DELETE' ? 7 : 6;
  const segments = segmentsOf(operation.path);
  const isRecord = isVariable(segments.at(-1)) && segments.length === (resource?.segments.length ?? -1) + 1;
  if (isRecord) return isRead(operation) ? 2 : 3;
  return isRead(operation) ? 5 : 4;
}

/** Changes, then single deletes, then wipes, then logging out, then shutting down. */
function severity(call: Call): number {
  const operation = operationOf(call);
  if (saysEndSession(operation)) return /log|sign/i.test(operation.path) ? 3 : 4;
  if (!isDestructive(operation)) return 0;
  return call.target ? 1 : 2;
}

/** Children first, while their parents are still there. */
function depth(call: Call): number {
  return segmentsOf(operationOf(call).path).length;
}
