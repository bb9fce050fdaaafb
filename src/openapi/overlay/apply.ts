import { MAX_DEPTH, MEGABYTE, type Source } from '../../config/index.js';
import {
  type Diagnostic,
  InputError,
  type Json,
  type Keys,
  cached,
  stringifyJson,
  toJsonPath,
  valueAt,
} from '../../core/index.js';
import { type Target, kindOf, merge } from './merge.js';
import { Part } from './part.js';
import type { Query } from './query.js';
import type { Action, Overlay } from './read.js';

/** A `copy` can double a document with each action. */
const MAX_ADDED = 32 * MEGABYTE;

/** One file of a spec with overlays applied. Each of its parts is placed where it was written. */
export class MendedSource implements Source {
  readonly name: string;
  readonly value: Json;
  /** One for each action that matched nothing. */
  readonly warnings: Diagnostic[] = [];
  readonly #root: Part;
  #added = 0;

  constructor(original: Source, overlays: Overlay[]) {
    this.name = original.name;
    this.#root = new Part(original.value, original, []).copy();
    this.value = this.#root.value;
    for (const overlay of overlays) {
      for (const action of overlay.actions) this.#apply(action, overlay);
    }
  }

  placeOf: Source['placeOf'] = (keys) => {
    const part = this.#root.nearest(keys);
    return part.source.placeOf(part.keys);
  };

  writtenAt: Source['writtenAt'] = (keys) => {
    if (valueAt(this.value, keys) === undefined) return undefined;
    const part = this.#root.nearest(keys);
    return part.source.writtenAt(part.keys);
  };

  #apply(action: Action, overlay: Overlay): void {
    const { change } = action;
    const targets = this.#select(action.target);
    if (!change || targets.length === 0) return;
    if (change.kind === 'remove') return remove(targets, action);
    const given = change.kind === 'copy' ? this.#copied(change.from) : updateOf(action, overlay);
    if (!given) return;

    const chosen = ofOneKind(targets, given, action, overlay);
    this.#checkGrowth(chosen, given, action);
    const onClash = ({ keys, part }: Target, value: Part): never => {
      throw new InputError({
        code: 'overlay-mismatch',
        message: `${toJsonPath(keys)} of ${this.name} is ${kindOf(part.value)}, and cannot be merged with ${kindOf(value.value)}.`,
        place: change.kind === 'copy' ? change.from.place() : value.source.placeOf(value.keys),
        hint: 'To replace it, remove it in an action before this one, and update what holds it.',
      });
    };
    for (const target of chosen) merge(target, given.copy(), { isStrict: overlay.isStrict, onClash });
  }

  #select(query: Query): Target[] {
    const found = query.select(this.value);
    if (found.length === 0) this.warnings.push(query.noMatch(this.value, this.name));
    const at = (keys: Keys): Part => this.#root.nearest(keys);
    return found.map((keys) => ({ keys, part: at(keys), parent: keys.length > 0 ? at(keys.slice(0, -1)) : undefined }));
  }

  /** It is taken as it is now, since it may be among the targets. */
  #copied(from: Query): Part | undefined {
    const found = this.#select(from);
    if (found.length <= 1) return found[0]?.part.copy();
    const message = `"copy" needs one value, and this selects ${found.length} in ${this.name}.`;
    throw new InputError({ code: 'overlay-mismatch', message, place: from.place(), hint: 'Make an action for each.' });
  }

  #checkGrowth(targets: Target[], { value }: Part, { target }: Action): void {
    const refuse = (limit: string): never => {
      const message = `With this action, overlays take ${this.name} past the limit of ${limit}.`;
      const hint = 'Use $ref for parts that repeat.';
      throw new InputError({ code: 'overlay-too-large', message, place: target.place(), hint });
    };
    this.#added += stringifyJson(value).length * targets.length;
    if (this.#added > MAX_ADDED) refuse(`${MAX_ADDED / MEGABYTE} MB added`);
    const room = MAX_DEPTH - depthOf(value);
    if (targets.some(({ keys }) => keys.length >= room)) refuse(`${MAX_DEPTH} levels`);
  }
}

function updateOf({ keys }: Action, { source }: Overlay): Part {
  const at = [...keys, 'update'];
  return new Part(valueAt(source.value, at) ?? null, source, at);
}

/** The items of one list go together, since each removal would shift the indexes of the rest. */
function remove(targets: Target[], { target }: Action): void {
  const byParent = new Map<Part, Set<string>>();
  for (const { parent, keys } of targets) {
    if (!parent) {
      const message = 'The whole document cannot be removed.';
      throw new InputError({ code: 'overlay-mismatch', message, place: target.place() });
    }
    cached(byParent, parent, () => new Set()).add(String(keys.at(-1)));
  }
  for (const [parent, keys] of byParent) parent.remove(keys);
}

/** `$.paths.*.*` is meant for operations, and selects a path's `parameters` and `summary` too. 1.1 forbids that. */
function ofOneKind(targets: Target[], given: Part, { target }: Action, { isStrict }: Overlay): Target[] {
  const kindAt = ({ part }: Target): string => kindOf(part.value);
  const [first] = targets as [Target];
  const odd = targets.find((one) => kindAt(one) !== kindAt(first));
  if (!odd) return targets;
  const alike = targets.filter((one) => kindAt(one) === kindOf(given.value));
  if (!isStrict && alike.length > 0) return alike;
  const describe = (one: Target): string => `${toJsonPath(one.keys)} is ${kindAt(one)}`;
  throw new InputError({
    code: 'overlay-mismatch',
    message: `The target must select values of one kind, but ${describe(first)} and ${describe(odd)}.`,
    place: target.place(),
    hint: 'Narrow it with a filter or with names.',
  });
}

function depthOf(value: Json): number {
  if (typeof value !== 'object' || value === null) return 0;
  return 1 + Object.values(value).reduce<number>((deepest, member) => Math.max(deepest, depthOf(member)), 0);
}
