// Marks the steps that create and delete records, so that a run knows which records are left.
import {
  type Template,
  cached,
  claim,
  isVariable,
  segmentsOf,
  soleVariable,
  splitUrl,
  successStatuses,
  variable,
  variablesIn,
} from '../../core/index.js';
import type { Creation, FieldLocation, ProofRules, RecordRef } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import type { Call } from '../call.js';
import type { Calls } from '../calls.js';
import {
  type Binding,
  ID_WORDS,
  type Key,
  type Resource,
  camel,
  normalName,
  nounOf,
  replyEntities,
  sharedLength,
  wordsOf,
} from '../infer/index.js';
import { expectsRefusal, isSentIn, valueIn } from '../request/index.js';
import { goesWithParent, toWrite } from '../safety/index.js';
import { type KeyValue, operationsAt, readUrl, searchFor, urlFor } from './look-ups.js';
import { collectionInName, noteName, useOf } from './resource-names.js';
import type { LayoutContext } from './setup.js';
import { type PlacedHttp, keyWords } from './step-variables.js';
import { isFixtureTeardown } from './user-writes.js';

/** A record's identity is a set of variables, which the clean-up step of its resource sends. */
export class RecordTracker {
  private readonly calls: Calls;
  private readonly names = new Map<string, string>();
  private readonly lists = new Map<Resource, PlacedHttp[]>();

  constructor(private readonly layout: LayoutContext) {
    this.calls = layout.calls;
  }

  /** The required parameters of a call that name a record of this resource. */
  keysIn({ operation }: Call, resource: Resource): Binding[] {
    const bindings = operation ? this.calls.inference.parameterBindings(operation) : [];
    return bindings.filter((binding) => binding.resource === resource && binding.field.required);
  }

  /** The path parameters of a call that name the record's parents, each with its identity variable. */
  parentsIn({ operation, request }: Call, { segments, name }: Resource): [string, FieldLocation][] {
    const own = segmentsOf(operation?.path ?? '');
    return segments.slice(0, sharedLength(segments, own)).flatMap((segment, index): [string, FieldLocation][] => {
      if (!isVariable(segment)) return [];
      const parent = ID_WORDS.includes(normalName(segment)) ? [nounOf(segments[index - 1] ?? 'parent')] : [];
      const location: FieldLocation = { in: 'path', keys: [String(own[index]).slice(1, -1)] };
      if (!isSentIn(request, location)) return [];
      return [[this.variable([...wordsOf(name), ...parent, ...wordsOf(segment)]), location]];
    });
  }

  keyVariable({ resource, key }: Binding): string {
    return this.variable([...wordsOf(resource.name), ...keyWords(key, resource.nouns)]);
  }

  markRemoval(placed: PlacedHttp): void {
    const { step, call } = placed;
    const resource = call.operation && this.calls.inference.removedBy(call.operation);
    if (!resource?.create) return;
    const keys = this.identity(this.keysIn(call, resource), ({ field }) => [valueIn(step.request, field)].flat()[0]);
    // Another way to delete may do something else, and a 404 to a request that is meant to fail may be a refusal.
    // In both cases the record may still be there, so it is left to the clean-up.
    const remover = this.calls.removerOf(resource) ?? call;
    if (remover.operation === call.operation && !step.probe && !expectsRefusal(step)) {
      step.removes = { resource: resource.name, identity: { ...this.parentsOf(placed, resource), ...keys } };
    }
    // The scenario may have deleted its fixture's record already.
    if (isFixtureTeardown(placed.call, step)) step.status ??= ['2XX', '404', '410'];
  }

  /** A list has to remember its ids only if a create comes after it. */
  noteList(placed: PlacedHttp): void {
    const { operation } = placed.call;
    const resource = operation && this.calls.inference.resources.of(operation);
    if (resource && resource.list === operation) cached(this.lists, resource, () => []).push(placed);
  }

  /**
   * Gives the resource whose clean-up deletes the new record, if one does. `isDeletedByUser` leaves that to the user.
   */
  markCreation(placed: PlacedHttp, isDeletedByUser: boolean): Resource | undefined {
    const { step, call } = placed;
    const { calls } = this;
    const created = call.creates as Resource;
    const resource = calls.deletedAs(created) ?? created;
    const remover = calls.removerOf(resource);
    const bindings = remover ? this.keysIn(remover, resource) : calls.inference.keysOf(resource).slice(0, 1);
    // Nothing shows that such a POST makes a record, so it counts as any other write.
    if (bindings.length === 0 && !('201' in (call.operation?.replies ?? {}))) return undefined;

    const keyOf = ({ key, field }: Binding): Key =>
      resource === created ? key : calls.inference.findKey(created, field.name, field.schema);
    const keys = this.identity(bindings, (known) => {
      const need = { binding: { ...known, resource: created, key: keyOf(known) }, via: 'create' } as const;
      return variable(this.layout.placer.variables.captureKey(placed, need, { optional: !remover }));
    });
    const keyValue: KeyValue = (binding) =>
      binding.resource === resource ? keys[this.keyVariable(binding)] : undefined;
    for (const binding of bindings) noteName(placed, keyValue(binding), useOf(binding));
    const parents = this.parentsOf(placed, resource);
    const listKeys = Object.fromEntries(bindings.map((binding) => [this.keyVariable(binding), keyOf(binding)]));
    step.read = readUrl(resource, placed, keyValue, calls);
    step.creates = {
      resource: resource.name,
      identity: { ...parents, ...keys },
      remover: remover?.operation?.key,
      stays: whyStays(remover, isDeletedByUser),
      address: (remover && urlFor(remover, placed, keyValue, calls)) ?? step.read,
      within: variablesIn(this.goesWithParent(call) ? pathValuesOf(placed) : parents),
      search: searchFor(created, placed, listKeys, calls),
      proof: this.layout.disposable ? undefined : this.proofRules(placed, resource, bindings),
    };
    this.markLists(created, step.creates);
    return step.creates.stays ? undefined : resource;
  }

  private goesWithParent(call: Call): boolean {
    const write = toWrite(call, this.layout.dependencies.of(call).needs, this.calls);
    return write !== undefined && goesWithParent(write);
  }

  private markLists(resource: Resource, { search, resource: name }: Creation): void {
    const ids = Object.values(search?.keys ?? {}).at(-1);
    for (const list of this.lists.get(resource) ?? []) {
      const url = urlFor(list.call, list, () => undefined, this.calls);
      if (ids && url !== undefined) list.step.lists = { resource: name, url: splitUrl(url).path, ids };
    }
  }

  private proofRules({ step, call }: PlacedHttp, resource: Resource, keys: Binding[]): ProofRules {
    const create = call.operation as Operation;
    const { schemas } = this.calls.sampler;
    const addressers = operationsAt(resource, this.calls);
    const schemaOf = (operation: Operation): string | undefined =>
      replyEntities(operation, resource.nouns, schemas)[0]?.shape.names[0];
    const statuses = successStatuses(Object.keys(create.replies));
    const isDeferred = statuses.includes('202');
    const schema = isDeferred ? schemaOf(create) : undefined;
    const showsSchema = (operation: Operation): boolean => operation.method === 'GET' && schemaOf(operation) === schema;
    // A name that is the same in every run may be that of an old record.
    const name = valueIn(step.request, { in: 'body', keys: ['name'] });
    const isNamedAnew = !statuses.includes('201') && (name === undefined || step.fresh?.[soleVariable(name) ?? '']);
    return {
      collection: isNamedAnew ? keys.map(collectionInName).at(-1) : undefined,
      routes: [...new Set(addressers.map(({ path }) => path))],
      statuses,
      repliesWithRecord: (schema !== undefined && addressers.some(showsSchema)) || undefined,
      idFields: isDeferred ? resource.nouns.map((noun) => `${noun}id`) : undefined,
    };
  }

  private variable(parts: string[]): string {
    const wanted = camel(['leftover', ...parts]);
    return cached(this.names, wanted, () => claim(this.layout.variables.names, wanted));
  }

  private identity(keys: Binding[], valueOf: KeyValue): RecordRef['identity'] {
    return Object.fromEntries(keys.map((key) => [this.keyVariable(key), valueOf(key) ?? null]));
  }

  /** A record is deleted below the parents that it was created under, which need not be the shared ones. */
  private parentsOf({ step, call }: PlacedHttp, resource: Resource): RecordRef['identity'] {
    const remover = this.calls.removerOf(resource);
    const wanted = new Map(remover ? this.parentsIn(remover, resource) : []);
    const known = this.parentsIn(call, resource).filter(([name]) => wanted.has(name));
    return Object.fromEntries(known.map(([name, location]) => [name, valueIn(step.request, location) ?? null]));
  }
}

function whyStays(remover: Call | undefined, isDeletedByUser: boolean): string | undefined {
  if (isDeletedByUser) return 'your teardown has not deleted it';
  return remover ? undefined : 'the run has no way to delete it';
}

function pathValuesOf({ step }: PlacedHttp): Template[] {
  return step.request.parameters.filter((parameter) => parameter.in === 'path').map(({ value }) => value);
}
