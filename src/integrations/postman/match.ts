// Finds the live counterpart of each of our folders, requests and examples. Ids are not enough for that, because
// Postman replaces them when it creates a collection.
import { randomUUID } from 'node:crypto';
import { type Item, type Request, type SavedReply, stepOf, stepOfVersion1 } from '../../collection/index.js';
import { InputError } from '../../core/index.js';
import type { StepManifest } from '../../model/index.js';
import { comparableForm, isEquivalent, sentUrl } from './comparable.js';
import type { Change } from './types.js';

interface TreeItem {
  item: Item;
  parent?: TreeItem;
  /** The names of its folders and its own. */
  path: string;
  step?: StepManifest;
}

/** Gives a value that is equal for one of ours and its live counterpart. */
type MatchKey<T> = (one: T) => string | number | undefined;

function nodesOf(items: Item[], parent?: TreeItem): TreeItem[] {
  return items.flatMap((item) => {
    const path = `${parent ? `${parent.path} / ` : ''}${item.name ?? ''}`;
    const node = { item, parent, path, step: readableStepOf(item) };
    return [node, ...nodesOf(item.item ?? [], node)];
  });
}

/** A live request may be of version 1. Its manifest may be damaged too, which publishing again must be able to mend. */
function readableStepOf(item: Item): StepManifest | undefined {
  try {
    return stepOf(item) ?? stepOfVersion1(item);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Pairs by each key in turn, the most reliable first. Those with equal keys are paired in order. */
function pair<T>(ours: T[], live: T[], keys: MatchKey<T>[], pairs = new Map<T, T>()): Map<T, T> {
  for (const keyOf of keys) {
    const taken = new Set(pairs.values());
    const free = new Map<unknown, T[]>();
    for (const one of live.filter((other) => !taken.has(other))) {
      const value = keyOf(one);
      if (value !== undefined) free.set(value, [...(free.get(value) ?? []), one]);
    }
    for (const one of ours.filter((other) => !pairs.has(other))) {
      const match = free.get(keyOf(one))?.shift();
      if (match) pairs.set(one, match);
    }
  }
  return pairs;
}

function routeOf({ item }: TreeItem): string {
  const { method = 'GET', url } = (item.request ?? {}) as Request;
  return `${method} ${sentUrl(url).replace(/\?.*/s, '')}`;
}

const REQUEST_KEYS: MatchKey<TreeItem>[] = [
  ({ step }) => step?.key,
  // An earlier release may have published the step under another key.
  ({ step }) => step?.formerKey ?? step?.key,
  ({ item }) => item.id,
  // The key of a step holds its route. With the operation's id in its place, it also matches after the route changed.
  ({ step }) => {
    const { key, operation } = step ?? {};
    return operation?.id && key?.replace(operation.key, () => `#${operation.id}`);
  },
  (node) => `${node.path}\n${routeOf(node)}`,
  (node) => `${node.item.name}\n${routeOf(node)}`,
  ({ path }) => path,
  routeOf,
  ({ item }) => item.name,
];

const EXAMPLE_KEYS: MatchKey<SavedReply>[] = [
  ({ id }) => id,
  ({ name, code }) => `${code} ${name}`,
  ({ name }) => name,
  ({ code }) => code,
];

function pairItems(ours: TreeItem[], live: TreeItem[]): Map<TreeItem, TreeItem> {
  const folders = (nodes: TreeItem[]): TreeItem[] => nodes.filter(({ item }) => item.item);
  const requests = (nodes: TreeItem[]): TreeItem[] => nodes.filter(({ item }) => !item.item);
  const pairs = pair(requests(ours), requests(live), REQUEST_KEYS);
  pair(folders(ours), folders(live), [({ item }) => item.id, ({ path }) => path], pairs);
  // A renamed folder is recognised by the items in it. The loop runs backwards, so that inner folders come first.
  const taken = new Set(pairs.values());
  for (const node of ours.toReversed()) {
    const former = pairs.get(node)?.parent;
    if (!node.parent || pairs.has(node.parent) || !former || taken.has(former)) continue;
    pairs.set(node.parent, former);
    taken.add(former);
  }
  return pair(folders(ours), folders(live), [({ item }) => item.name], pairs);
}

/** Gives our items with their live ids, and how they differ. A new item gets a random id, since the API wants one. */
export function matchItems(items: Item[], liveItems: Item[]): { items: Item[]; changes: Change[] } {
  const [ours, live] = [nodesOf(structuredClone(items)), nodesOf(liveItems)];
  const pairs = pairItems(ours, live);
  const changes: Change[] = [];
  const label = ({ item, path }: TreeItem): string => (item.item ? `${path} /` : path);

  for (const node of ours) {
    const match = pairs.get(node);
    if (!match) changes.push({ type: 'added', what: label(node) });
    else if (match.item.name !== node.item.name || match.parent !== (node.parent && (pairs.get(node.parent) ?? node))) {
      changes.push({ type: 'changed', what: `${label(node)} (was ${label(match)})` });
    } else if (!isEquivalent(comparableForm(node.item), comparableForm(match.item))) {
      changes.push({ type: 'changed', what: label(node) });
    }
    const examples = pair(node.item.response ?? [], match?.item.response ?? [], EXAMPLE_KEYS);
    for (const example of node.item.response ?? []) example.id = examples.get(example)?.id ?? randomUUID();
    node.item.id = match?.item.id ?? randomUUID();
  }
  const kept = new Set(pairs.values());
  for (const node of live) if (!kept.has(node)) changes.push({ type: 'removed', what: label(node) });
  return { items: ours.filter(({ parent }) => !parent).map(({ item }) => item), changes };
}
