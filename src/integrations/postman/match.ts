// Which live folder, request or example each of ours is. Postman replaces the ids that it is sent at first.
import { randomUUID } from 'node:crypto';
import { type Item, type Request, type SavedReply, stepOf } from '../../collection/index.js';
import { addressOf, essenceOf, sameEssence } from './essence.js';
import type { Change } from './types.js';

interface Node {
  item: Item;
  parent?: Node;
  /** The names of its folders and its own. */
  path: string;
}

/** Something that two entries share if they are the same one. */
type Trait<T> = (entry: T) => string | number | undefined;

function nodesOf(items: Item[], parent?: Node): Node[] {
  return items.flatMap((item) => {
    const node = { item, parent, path: `${parent ? `${parent.path} / ` : ''}${item.name ?? ''}` };
    return [node, ...nodesOf(item.item ?? [], node)];
  });
}

/** Pairs by each trait in turn, the surest first. Entries that are alike are paired in order. */
function pair<T>(ours: T[], live: T[], traits: Trait<T>[], pairs = new Map<T, T>()): Map<T, T> {
  for (const trait of traits) {
    const taken = new Set(pairs.values());
    const free = new Map<unknown, T[]>();
    for (const entry of live.filter((one) => !taken.has(one))) {
      const value = trait(entry);
      if (value !== undefined) free.set(value, [...(free.get(value) ?? []), entry]);
    }
    for (const entry of ours.filter((one) => !pairs.has(one))) {
      const twin = free.get(trait(entry))?.shift();
      if (twin) pairs.set(entry, twin);
    }
  }
  return pairs;
}

function routeOf({ item }: Node): string {
  const { method = 'GET', url } = (item.request ?? {}) as Request;
  return `${method} ${addressOf(url).replace(/\?.*/s, '')}`;
}

const REQUEST_TRAITS: Trait<Node>[] = [
  ({ item }) => stepOf(item)?.key,
  ({ item }) => item.id,
  // The key of a step holds its route. The operation's id outlives a change of that.
  ({ item }) => {
    const { key, operation } = stepOf(item) ?? {};
    return operation?.id && key?.replace(operation.key, () => `#${operation.id}`);
  },
  (node) => `${node.path}\n${routeOf(node)}`,
  (node) => `${node.item.name}\n${routeOf(node)}`,
  ({ path }) => path,
  routeOf,
  ({ item }) => item.name,
];

const EXAMPLE_TRAITS: Trait<SavedReply>[] = [
  ({ id }) => id,
  ({ name, code }) => `${code} ${name}`,
  ({ name }) => name,
  ({ code }) => code,
];

function pairItems(ours: Node[], live: Node[]): Map<Node, Node> {
  const folders = (nodes: Node[]): Node[] => nodes.filter(({ item }) => item.item);
  const requests = (nodes: Node[]): Node[] => nodes.filter(({ item }) => !item.item);
  const pairs = pair(requests(ours), requests(live), REQUEST_TRAITS);
  pair(folders(ours), folders(live), [({ item }) => item.id, ({ path }) => path], pairs);
  // A renamed folder is known by what it holds. From the end, so that inner folders come first.
  const taken = new Set(pairs.values());
  for (const node of ours.toReversed()) {
    const former = pairs.get(node)?.parent;
    if (!node.parent || pairs.has(node.parent) || !former || taken.has(former)) continue;
    pairs.set(node.parent, former);
    taken.add(former);
  }
  return pair(folders(ours), folders(live), [({ item }) => item.name], pairs);
}

/** Our items under their live ids, and how they differ. The API wants an id on a new item too: a random one is free. */
export function matchItems(items: Item[], liveItems: Item[]): { items: Item[]; changes: Change[] } {
  const [ours, live] = [nodesOf(structuredClone(items)), nodesOf(liveItems)];
  const pairs = pairItems(ours, live);
  const changes: Change[] = [];
  const label = ({ item, path }: Node): string => (item.item ? `${path} /` : path);

  for (const node of ours) {
    const twin = pairs.get(node);
    if (!twin) changes.push({ type: 'added', what: label(node) });
    else if (twin.item.name !== node.item.name || twin.parent !== (node.parent && (pairs.get(node.parent) ?? node))) {
      changes.push({ type: 'changed', what: `${label(node)} (was ${label(twin)})` });
    } else if (!sameEssence(essenceOf(node.item), essenceOf(twin.item))) {
      changes.push({ type: 'changed', what: label(node) });
    }
    const examples = pair(node.item.response ?? [], twin?.item.response ?? [], EXAMPLE_TRAITS);
    for (const example of node.item.response ?? []) example.id = examples.get(example)?.id ?? randomUUID();
    node.item.id = twin?.item.id ?? randomUUID();
  }
  const kept = new Set(pairs.values());
  for (const node of live) if (!kept.has(node)) changes.push({ type: 'removed', what: label(node) });
  return { items: ours.filter(({ parent }) => !parent).map(({ item }) => item), changes };
}
