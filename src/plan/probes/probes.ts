// Adds probes to the end of a folder, on a record of their own, so that they cannot spoil the usual requests.
import { segmentsOf } from '../../core/index.js';
import type { HttpStep, ProbeKind } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { createValidator } from '../../schema/index.js';
import { targetResource } from '../call.js';
import type { PlanContext } from '../dependencies.js';
import { type Resource, isDestructive, isRead, saysEndSession } from '../infer/index.js';
import { type AddProbes, type PlacedHttp, withNeededOf } from '../layout/index.js';
import { valueIn } from '../request/index.js';
import { markFieldsOf } from '../unique-fields.js';
import { auth } from './auth.js';
import { examples } from './examples.js';
import { invalid } from './invalid.js';
import { showsCreate, showsDelete, showsUpdate } from './lifecycle.js';
import { minimal } from './minimal.js';
import { type Probe, type ProbeSubject, ifAccepted, probeKey } from './probe.js';

export interface ProbeOptions {
  probes?: ProbeKind[];
  /** The most probes of one kind for one operation. */
  probeLimit?: number;
}

export const DEFAULT_PROBE_LIMIT = 20;

/** Valid requests come first, since an invalid one that is wrongly accepted can damage the record. */
const VARIATIONS = { minimal, examples, auth, invalid };

export function createProber(
  { calls, dependencies, disposable, reversible }: PlanContext,
  { probes: kinds = [], probeLimit = DEFAULT_PROBE_LIMIT }: ProbeOptions,
): AddProbes {
  const validator = createValidator(calls.sampler.schemas);
  const subjectOf = ({ step, call, needed }: PlacedHttp): ProbeSubject => ({
    step,
    call,
    needed,
    operation: call.operation as Operation,
    calls,
    validator,
  });

  function vary(subject: ProbeSubject, probe: ProbeKind, { label, ...changes }: Probe): PlacedHttp {
    const { step, call } = subject;
    const after = changes.after ?? ifAccepted(step);
    const { operation, request, actor, actorVariables, fresh, fallbacks, optional, sources, writes } = step;
    const varied: HttpStep = {
      kind: 'http',
      role: 'test',
      origin: 'inferred',
      writes,
      operation,
      request,
      ...(actor !== undefined && { actor, actorVariables }),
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
    return withNeededOf(subject, { step: varied, call: { ...call, fields: [] }, scope: 'probe' });
  }

  /**
   * Without its marks, a create may be an upsert, and only a 201 lets the run delete its record. An invalid one is meant
   * to be refused, so it is worth that risk unless the run is `--reversible`.
   */
  function losesProof({ step, call, operation }: ProbeSubject, kind: ProbeKind, { request }: Probe): boolean {
    if (!request || !step.fresh || '201' in operation.replies || (kind === 'invalid' && !reversible)) return false;
    const marks = markFieldsOf(call, calls);
    return marks.length > 0 && marks.every((field) => valueIn(request, field) !== valueIn(step.request, field));
  }

  function variations(subject: ProbeSubject, kind: keyof typeof VARIATIONS): PlacedHttp[] {
    const made: PlacedHttp[] = [];
    for (const probe of VARIATIONS[kind](subject)) {
      if (!disposable && losesProof(subject, kind, probe)) continue;
      made.push(vary(subject, kind, probe));
      if (made.length >= probeLimit) break;
    }
    return made;
  }

  function lifecycle(
    subjects: ProbeSubject[],
    resource: Resource,
    create: ProbeSubject,
  ): { afterDelete: PlacedHttp[]; onNewRecord: PlacedHttp[] } {
    const onRecord = ({ call: { target }, operation }: ProbeSubject): boolean =>
      target?.binding?.resource === resource && segmentsOf(operation.path).at(-1) === `{${target.field.name}}`;
    const read = subjects.find((subject) => subject.operation.method === 'GET' && onRecord(subject));
    if (!read || !kinds.includes('lifecycle')) return { afterDelete: [], onNewRecord: [] };
    const reading = (variation: Probe | undefined): PlacedHttp[] =>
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
      afterDelete: reading(remove && showsDelete(read, remove, resource)),
      onNewRecord: [...reading(showsCreate(read, create, resource)), ...changes],
    };
  }

  return ({ resource, last }, usual, create) => {
    if (kinds.length === 0) return [];
    const probed = usual.filter(
      ({ step, call }) => !step.skip && !step.status && call.operation && !saysEndSession(call.operation),
    );
    const subjects = probed.map(subjectOf);
    const isRemover = ({ operation }: ProbeSubject): boolean =>
      resource !== undefined && calls.inference.removedBy(operation) === resource;
    const applies = ({ call, operation }: ProbeSubject, kind: ProbeKind): boolean => {
      if (!kinds.includes(kind)) return false;
      if (kind === 'auth') return true;
      // An override that lifts the safety rules allows its own request, and no other.
      const { hazard, irreversible } = dependencies.of(call);
      if ((hazard && !disposable) || (irreversible && reversible)) return false;
      return kind === 'invalid' || !(last || isDestructive(operation));
    };
    const allOf = (chosen: ProbeSubject[]): PlacedHttp[] =>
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
    const recreate: PlacedHttp = withNeededOf(create, {
      call,
      step: {
        ...step,
        key: probeKey(step, 'for probes'),
        name: `${call.name} (for probes)`,
        role: 'setup',
        probe: kinds[0],
        cases: undefined,
        expectations: [],
        testScripts: undefined,
        after: ifAccepted(step),
      },
    });
    const { afterDelete, onNewRecord } = lifecycle(subjects, resource, subjectOf(recreate));
    const needsRecord = [...onNewRecord, ...varied].some(
      (one) => targetResource(one.call) === resource && !one.call.creates,
    );
    return [...afterDelete, ...(needsRecord ? [recreate] : []), ...onNewRecord, ...varied];
  };
}
