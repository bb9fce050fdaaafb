// Adds probes to the end of a folder, on a record of their own, so that they cannot spoil the usual requests.
import { segmentsOf } from '../../core/index.js';
import type { HttpStep, ProbeKind } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { createValidator } from '../../schema/index.js';
import type { Calls } from '../calls/index.js';
import type { SafetyOptions, Supply } from '../dependencies/index.js';
import { type Resource, isRead, saysEndSession } from '../infer/index.js';
import type { AddProbes, Placed } from '../layout/index.js';
import { isDestructive } from '../safety/index.js';
import { auth } from './auth.js';
import { examples } from './examples.js';
import { invalid } from './invalid.js';
import { type Variation, isGone, showsCreate, showsUpdate } from './lifecycle.js';
import { minimal } from './minimal.js';
import { type Subject, probeKey } from './probe.js';

export interface ProbeOptions {
  probes?: ProbeKind[];
  /** The most probes of one kind for one operation. */
  probeLimit?: number;
}

const DEFAULT_PROBE_LIMIT = 20;

/** Those that must succeed come first, before a wrongly accepted one can damage the record. */
const VARIATIONS = { minimal, examples, auth, invalid };

export function createProber(
  calls: Calls,
  supply: Supply,
  { probes: kinds = [], probeLimit = DEFAULT_PROBE_LIMIT, disposable }: ProbeOptions & SafetyOptions,
): AddProbes {
  const validator = createValidator(calls.samples.schemas);
  const subjectOf = ({ step, call }: Placed<HttpStep>): Subject => ({
    step,
    call,
    operation: call.operation as Operation,
    calls,
    validator,
  });

  function vary({ step, call }: Subject, probe: ProbeKind, { label, ...changes }: Variation): Placed<HttpStep> {
    const after = changes.after ?? [{ step: step.key, was: 'accepted', otherwise: 'skip' }];
    const { operation, request, fresh, fallbacks, optional, sources, writes } = step;
    const varied: HttpStep = {
      kind: 'http',
      role: 'test',
      origin: 'inferred',
      writes,
      operation,
      request,
      fresh,
      fallbacks,
      optional,
      sources,
      ...changes,
      key: probeKey(step, label),
      name: `${call.name}: ${label}`,
      probe,
      after,
    };
    return { step: varied, call: { ...call, slots: [] }, scope: 'probe' };
  }

  function variations(subject: Subject, kind: keyof typeof VARIATIONS): Placed<HttpStep>[] {
    const made: Placed<HttpStep>[] = [];
    for (const probe of VARIATIONS[kind](subject)) if (made.push(vary(subject, kind, probe)) >= probeLimit) break;
    return made;
  }

  function lifecycle(
    subjects: Subject[],
    resource: Resource,
    create: Subject,
  ): { first: Placed<HttpStep>[]; next: Placed<HttpStep>[] } {
    const onRecord = ({ call: { target }, operation }: Subject): boolean =>
      target?.binding?.resource === resource && segmentsOf(operation.path).at(-1) === `{${target.slot.name}}`;
    const read = subjects.find((subject) => subject.operation.method === 'GET' && onRecord(subject));
    if (!read || !kinds.includes('lifecycle')) return { first: [], next: [] };
    const reading = (variation: Variation | undefined): Placed<HttpStep>[] =>
      variation ? [vary(read, 'lifecycle', variation)] : [];
    const remove = subjects.findLast(({ operation }) => calls.inference.removedBy(operation) === resource);
    const updates = subjects.filter(
      (subject) => ['PUT', 'PATCH'].includes(subject.operation.method) && onRecord(subject),
    );
    const changes = updates.flatMap((update) => {
      const pair = showsUpdate(read, update, resource);
      const change = pair && vary(update, 'lifecycle', pair.change);
      return change ? [change, ...reading(pair.check(change.step))] : [];
    });
    return {
      first: reading(remove && isGone(read, remove, resource)),
      next: [...reading(showsCreate(read, create, resource)), ...changes],
    };
  }

  return ({ resource, last }, usual, create) => {
    if (kinds.length === 0) return [];
    const probed = usual.filter(
      ({ step, call }) => !step.skip && !step.status && call.operation && !saysEndSession(call.operation),
    );
    const subjects = probed.map(subjectOf);
    const isRemover = ({ operation }: Subject): boolean =>
      resource !== undefined && calls.inference.removedBy(operation) === resource;
    const applies = ({ call, operation }: Subject, kind: ProbeKind): boolean => {
      if (!kinds.includes(kind)) return false;
      if (kind === 'auth') return true;
      // An override that lifts the safety rules allows its own request, and no other.
      if (supply.of(call).hazard && !disposable) return false;
      return kind === 'invalid' || !(last || isDestructive(operation));
    };
    const allOf = (chosen: Subject[]): Placed<HttpStep>[] =>
      (Object.keys(VARIATIONS) as (keyof typeof VARIATIONS)[]).flatMap((kind) =>
        chosen.filter((subject) => applies(subject, kind)).flatMap((subject) => variations(subject, kind)),
      );
    // Reads come before the writes that may break the record, and deletes last.
    const reads = subjects.filter(({ operation }) => isRead(operation));
    const varied = [
      reads,
      subjects.filter((one) => !reads.includes(one) && !isRemover(one)),
      subjects.filter(isRemover),
    ].flatMap(allOf);

    if (!resource || !create || create.step.skip) return varied;
    const { step, call } = create;
    const spare: Placed<HttpStep> = {
      call,
      step: {
        ...step,
        key: probeKey(step, 'for probes'),
        name: `${call.name} (for probes)`,
        role: 'setup',
        probe: kinds[0],
        cases: undefined,
        expectations: [],
        after: [{ step: step.key, was: 'accepted', otherwise: 'skip' }],
      },
    };
    const { first, next } = lifecycle(subjects, resource, subjectOf(spare));
    const needsRecord = [...next, ...varied].some(
      (one) => one.call.target?.binding?.resource === resource && !one.call.creates,
    );
    return [...first, ...(needsRecord ? [spare] : []), ...next, ...varied];
  };
}
