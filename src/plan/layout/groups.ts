// Which folder each call belongs to, and its place there.
import pluralize from 'pluralize';
import { capitalise, claim, isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import type { Call, Calls } from '../calls/index.js';
import type { Supply } from '../dependencies/index.js';
import { type Resource, isRead, nounOf, saysEndSession, words } from '../infer/index.js';
import { isDestructive } from '../safety/index.js';

export interface Group {
  name: string;
  description?: string;
  /** The resource of which this folder has a record of its own. */
  resource?: Resource;
  calls: Call[];
  last?: boolean;
}

const operationOf = (call: Call): Operation => call.operation as Operation;

export function groupCalls(api: Api, calls: Calls, supply: Supply): Group[] {
  const { resources, twinOf } = calls.inference;
  const subjects = new Set(calls.all.flatMap(({ target }) => target?.binding?.resource ?? []));

  function homeOf(call: Call): Resource | undefined {
    const operation = operationOf(call);
    const own = resources.of(operation);
    if (own && subjects.has(own)) return own;
    // Below a folder's own parent, the record would be in the way when that parent is deleted.
    const twin = call.creates && twinOf(call.creates);
    if (twin && subjects.has(twin)) return twin;
    const target = call.target?.binding?.resource;
    if (target && isDestructive(operation)) return target;
    const segments = segmentsOf(operation.path);
    const targetAt = call.target?.slot.in === 'path' ? segments.indexOf(`{${call.target.slot.name}}`) : -1;
    for (let length = segments.length; length > targetAt && (!target || targetAt >= 0); length -= 1) {
      const resource = resources.at(segments.slice(0, length));
      if (resource && subjects.has(resource)) return resource;
    }
    // It ties a child to its parent, so it goes where the child's parent is the one in the path.
    const children = supply
      .of(call)
      .needs.filter(
        ({ binding, producer }) => binding.slot.required && target && producer.target?.binding?.resource === target,
      );
    return children.map(({ binding }) => binding.resource).find((child) => subjects.has(child)) ?? target;
  }

  const byHome = new Map<Resource | string, Call[]>();
  const harmful: Call[] = [];
  for (const call of calls.all) {
    const { skip, hazard } = supply.of(call);
    if (hazard && !skip && !call.creates && (!call.named || isGlobalWipe(call))) harmful.push(call);
    else {
      const home = homeOf(call) ?? topicOf(operationOf(call));
      byHome.set(home, [...(byHome.get(home) ?? []), call]);
    }
  }

  const names = new Set(['Setup', 'Teardown']);
  const groups = nameGroups(byHome).map(({ name, ...group }) => ({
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
      calls: harmful.sort((one, other) => harm(one) - harm(other) || depth(other) - depth(one)),
    },
  ];
}

function isGlobalWipe(call: Call): boolean {
  return !call.target && isDestructive(operationOf(call));
}

function topicOf({ tags, path }: Operation): string {
  const segment = segmentsOf(path).find((one) => !isVariable(one) && !/^(api|rest|v?\d[\d.]*)$/i.test(one));
  return tags[0] ?? capitalise(words(segment ?? 'root').join(' ') || 'root');
}

/** A resource's folder takes its tag's name if no other resource has that tag, and then also the tag's other calls. */
function nameGroups(byHome: Map<Resource | string, Call[]>): Group[] {
  const tagOf = ({ create, list }: Resource): string | undefined => (create ?? list)?.tags[0];
  const tagged = new Map<string | undefined, number>();
  for (const home of byHome.keys())
    if (typeof home !== 'string') tagged.set(tagOf(home), (tagged.get(tagOf(home)) ?? 0) + 1);

  const groups = new Map<string, Group>();
  for (const [home, calls] of byHome) {
    const resource = typeof home === 'string' ? undefined : home;
    const tag = resource && tagOf(resource);
    const fitsTag = resource && tag !== undefined && (tagged.get(tag) === 1 || nounOf(tag) === nounOf(resource.name));
    const name = resource ? (fitsTag ? tag : capitalise(pluralize.plural(resource.name))) : String(home);
    const twin = groups.get(name);
    if (twin && !(twin.resource && resource))
      groups.set(name, { name, resource: twin.resource ?? resource, calls: [...twin.calls, ...calls] });
    else groups.set(twin ? `${name}/${resource?.name}` : name, { name, resource, calls });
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
function harm(call: Call): number {
  const operation = operationOf(call);
  if (saysEndSession(operation)) return /log|sign/i.test(operation.path) ? 3 : 4;
  if (!isDestructive(operation)) return 0;
  return call.target ? 1 : 2;
}

/** Children first, while their parents are still there. */
function depth(call: Call): number {
  return segmentsOf(operationOf(call).path).length;
}
