// Marks the steps that create and delete records, so that a run knows which records are left.
import { type Template, cached, claim, isVariable, segmentsOf, variable, variablesIn } from '../../core/index.js';
import type { FieldLocation, RecordRef } from '../../model/index.js';
import { type Call, targetNeed } from '../calls.js';
import {
  type Binding,
  ID_WORDS,
  type Inference,
  type Resource,
  camel,
  normalName,
  nounOf,
  saysCopy,
  sharedLength,
  wordsOf,
} from '../infer/index.js';
import { expectsRefusal, valueIn } from '../request/index.js';
import type { LayoutContext } from './setup.js';
import { type PlacedHttp, type PlacedStep, keyWords } from './step-variables.js';

/** A record's identity is a set of variables, which the clean-up step of its resource sends. */
export class RecordTracker {
  private readonly inference: Inference;
  private readonly names = new Map<string, string>();

  constructor(private readonly layout: LayoutContext) {
    this.inference = layout.calls.inference;
  }

  /** The call that the clean-up deletes a record with. The user's `skip` holds for the clean-up too. */
  removerOf(resource: Resource): Call | undefined {
    return this.inference
      .removersOf(resource)
      .map(this.layout.calls.of)
      .find((call) => !call.settings.skip && this.keysIn(call, resource).length > 0);
  }

  /** The required parameters of a call that name a record of this resource. */
  keysIn({ operation }: Call, resource: Resource): Binding[] {
    const bindings = operation ? this.inference.parameterBindings(operation) : [];
    return bindings.filter((binding) => binding.resource === resource && binding.field.required);
  }

  /** The path parameters of a call that name the record's parents, each with its identity variable. */
  parentsIn({ operation }: Call, { segments, name }: Resource): [string, FieldLocation][] {
    const own = segmentsOf(operation?.path ?? '');
    return segments.slice(0, sharedLength(segments, own)).flatMap((segment, index): [string, FieldLocation][] => {
      if (!isVariable(segment)) return [];
      const parent = ID_WORDS.includes(normalName(segment)) ? [nounOf(segments[index - 1] ?? 'parent')] : [];
      const location: FieldLocation = { in: 'path', keys: [String(own[index]).slice(1, -1)] };
      return [[this.variable([...wordsOf(name), ...parent, ...wordsOf(segment)]), location]];
    });
  }

  keyVariable({ resource, key }: Binding): string {
    return this.variable([...wordsOf(resource.name), ...keyWords(key, resource.nouns)]);
  }

  markRemoval(placed: PlacedHttp): void {
    const { step, call } = placed;
    const resource = call.operation && this.inference.removedBy(call.operation);
    if (!resource?.create) return;
    const keys = this.identity(this.keysIn(call, resource), ({ field }) => [valueIn(step.request, field)].flat()[0]);
    // Another way to delete may do something else, and a 404 to a request that is meant to fail may be a refusal.
    // In both cases the record may still be there, so it is left to the clean-up.
    const remover = this.removerOf(resource) ?? call;
    if (remover.operation === call.operation && !step.probe && !expectsRefusal(step)) {
      step.removes = { resource: resource.name, identity: { ...this.parentsOf(placed, resource), ...keys } };
    }
    // The scenario may have deleted its fixture's record already.
    if (isFixtureTeardown(placed)) step.status ??= ['2XX', '404', '410'];
  }

  /** The resource as which a step's new record is tracked, if it is. */
  trackedResource(placed: PlacedStep): Resource | undefined {
    const { creates } = placed.call;
    // A create in a fixture's teardown restores a record, which is meant to stay.
    if (!creates || isFixtureTeardown(placed) || this.isDeletedByUser(placed.call)) return undefined;
    if (this.removerOf(creates)) return creates;
    // `POST /orgs/{org}/repos` makes the same kind of record as `POST /repos`, and the same request deletes it.
    return this.inference.equivalentOf(creates) ?? creates;
  }

  markCreation(placed: PlacedHttp, resource: Resource): void {
    const { step, call } = placed;
    const created = call.creates as Resource;
    const remover = this.removerOf(resource);
    const capture = (known: Binding): Template => {
      const { name, schema } = known.field;
      const key = resource === created ? known.key : this.inference.findKey(created, name, schema);
      const need = { binding: { ...known, resource: created, key }, via: 'create' } as const;
      return variable(this.layout.placer.variables.captureKey(placed, need, { optional: !remover }));
    };
    if (remover) {
      const parents = this.parentsOf(placed, resource);
      const keys = this.identity(this.keysIn(remover, resource), capture);
      step.creates = { resource: resource.name, identity: { ...parents, ...keys } };
    } else if (this.staysBehind(call, resource)) {
      const identity = this.identity(this.inference.keysOf(resource).slice(0, 1), capture);
      step.creates = { resource: resource.name, identity };
    }
  }

  private variable(parts: string[]): string {
    const wanted = camel(['leftover', ...parts]);
    return cached(this.names, wanted, () => claim(this.layout.variables.names, wanted));
  }

  private identity(keys: Binding[], valueOf: (key: Binding) => Template | undefined): RecordRef['identity'] {
    return Object.fromEntries(keys.map((key) => [this.keyVariable(key), valueOf(key) ?? null]));
  }

  /** A record is deleted below the parents that it was created under, which need not be the shared ones. */
  private parentsOf({ step, call }: PlacedHttp, resource: Resource): RecordRef['identity'] {
    const remover = this.removerOf(resource);
    const wanted = new Map(remover ? this.parentsIn(remover, resource) : []);
    const known = this.parentsIn(call, resource).filter(([name]) => wanted.has(name));
    return Object.fromEntries(known.map(([name, location]) => [name, valueIn(step.request, location) ?? null]));
  }

  /** Whether a DELETE in one of the user's teardowns has a value in its URL that this user's step captures. */
  private isDeletedByUser(call: Call): boolean {
    if (!call.userStep) return false;
    const { calls, variables } = this.layout;
    return [...calls.teardown, ...calls.scenarios.flatMap(({ teardown }) => teardown)]
      .filter(({ request }) => request.method === 'DELETE')
      .some((undo) => variables.usesOf(undo).some((use) => use.producer === call && isInUrl(undo, use.variable)));
  }

  /** For a resource that no operation deletes: whether the call makes a record that outlives the run. */
  private staysBehind(call: Call, resource: Resource): boolean {
    if (call.operation && saysCopy(call.operation)) return true;
    const parent = targetNeed(call, this.layout.dependencies.of(call).needs);
    const goesWithParent = parent?.via === 'create' && this.removerOf(parent.binding.resource);
    if (goesWithParent) return false;
    return this.inference.keysOf(resource).length > 0 || '201' in (call.operation?.replies ?? {});
  }
}

function isFixtureTeardown({ call, step }: PlacedStep): boolean {
  return call.earlierInScenario !== undefined && step.role === 'teardown';
}

function isInUrl({ request }: Call, name: string): boolean {
  const inUrl = request.parameters.filter((parameter) => parameter.in === 'path' || parameter.in === 'query');
  return variablesIn([request.url, ...inUrl.map(({ value }) => String(value))]).includes(name);
}
