// Which folder each call belongs to, and its place there.
import pluralize from 'pluralize';
import { cached, capitalise, claim, isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import { type Call, targetResource } from '../call.js';
import type { PlanContext } from '../dependencies.js';
import { type Resource, isDestructive, nounOf, wordsOf } from '../infer/index.js';
import { leaderOf, withAfterKept } from './after.js';
import { inFolderOrder, mildestFirst } from './order.js';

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

export function groupCalls(api: Api, context: PlanContext): CallGroup[] {
  const { calls, dependencies } = context;
  const { routes, resources, equivalentOf } = calls.inference;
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

  function isHarmful(call: Call): boolean {
    const { skip, hazard } = dependencies.of(call);
    if (!hazard || skip || call.creates) return false;
    // In its resource's folder it moves a record of its own. After all others, it would move the shared one.
    if (hazard.rule === 'move') return false;
    return !call.named || isGlobalWipe(call);
  }

  /** `GET /settings/{name}` with a name that nothing makes finds something only after the write at that name. */
  function readsHarmfulWrite(call: Call): boolean {
    if (call.writes || !call.target || call.target.binding) return false;
    const segments = segmentsOf(operationOf(call).path);
    const writes = ['PUT', 'POST'].flatMap((method) => routes.at(method, segments) ?? []);
    return writes.map(calls.of).some(isHarmful);
  }

  const byFolder = new Map<Resource | string, Call[]>();
  const harmful: Call[] = [];
  for (const call of calls.ofOperations) {
    const leader = leaderOf(call, context);
    if (isHarmful(call) || readsHarmfulWrite(call) || call.after.map(calls.of).some(isHarmful)) harmful.push(call);
    else cached(byFolder, folderResourceOf(leader) ?? topicOf(operationOf(leader)), () => []).push(call);
  }

  const names = new Set([SETUP_FOLDER, TEARDOWN_FOLDER]);
  const groups = nameGroups(byFolder).map(({ name, ...group }) => ({
    ...group,
    name: claim(names, name, ' '),
    description: api.tags.find((tag) => tag.name === name)?.description,
    calls: withAfterKept(inFolderOrder(group.calls, group.resource, calls)),
  }));
  if (harmful.length === 0) return groups;
  const description = 'Requests that change or delete what the run did not create, so they come after all others.';
  return [
    ...groups,
    {
      name: claim(names, 'Destructive', ' '),
      description,
      last: true,
      calls: withAfterKept(mildestFirst(harmful)),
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
