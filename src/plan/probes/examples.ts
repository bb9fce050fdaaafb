import { isDeepStrictEqual } from 'node:util';
import { literal, stringifyJson } from '../../core/index.js';
import type { FieldLocation, HttpStep } from '../../model/index.js';
import type { Example, Media } from '../../openapi/index.js';
import { bodyFields, chooseMedia, formatLocation, isIdName, isRead } from '../infer/index.js';
import { valueIn } from '../request/index.js';
import { type FieldChange, removals, withChanges } from './fields.js';
import { type Probe, type ProbeSubject, acceptedStatuses } from './probe.js';

/** Each named example that is valid and is not what the usual request sends. */
export function* examples(subject: ProbeSubject): Generator<Probe> {
  yield* bodyExamples(subject);
  yield* parameterExamples(subject);
}

function* bodyExamples(subject: ProbeSubject): Generator<Probe> {
  const { step, operation, calls } = subject;
  const media = chooseMedia(operation);
  const root: FieldLocation = { in: 'body', keys: [] };
  if (!media || !step.request.body || hasSource(step, root)) return;
  for (const { name, value } of otherExamples(media, root, subject)) {
    // An example's ids and names are those of another server, so they are removed or replaced by the run's.
    const references = bodyFields(operation, value, calls.sampler.schemas).filter(
      (field) => !field.required && isIdName(field.name),
    );
    const example = withChanges(subject, [[root, literal(value)], ...removals(references)]);
    const runValues = step.sources
      .filter(
        ({ location, rule }) =>
          location.in === 'body' && (rule === 'override' || valueIn(example, location) !== undefined),
      )
      .map(({ location }): FieldChange => [location, valueIn(step.request, location)]);
    const request = withChanges(subject, runValues, example);
    yield {
      label: `example ${name}`,
      claim: `Accepts the example "${name}"`,
      request,
      status: acceptedStatuses(operation),
    };
  }
}

function* parameterExamples(subject: ProbeSubject): Generator<Probe> {
  const { step, operation } = subject;
  for (const parameter of operation.parameters) {
    const location: FieldLocation = { in: parameter.in, keys: [parameter.name] };
    const addressesWrite = location.in === 'path' && !isRead(operation);
    if (hasSource(step, location) || isIdName(parameter.name) || addressesWrite) continue;
    for (const { name, value } of otherExamples(parameter, location, subject)) {
      const label = `example ${name} of ${formatLocation(location)}`;
      const request = withChanges(subject, [[location, literal(value)]]);
      yield { label, claim: `Accepts the ${label}`, request, status: acceptedStatuses(operation) };
    }
  }
}

function otherExamples(
  { examples: all, schema = {} }: Pick<Media, 'examples' | 'schema'>,
  location: FieldLocation,
  { call, validator }: ProbeSubject,
): Example[] {
  const usual = stringifyJson(valueIn(call.request, location));
  return all
    .filter(({ name, value }) => name !== undefined && stringifyJson(literal(value)) !== usual)
    .filter(({ value }) => validator.validate(value, schema, 'request').length === 0);
}

/** Whether an override or inference gave the value at exactly this location. */
function hasSource(step: HttpStep, location: FieldLocation): boolean {
  return step.sources.some((source) => isDeepStrictEqual(source.location, location));
}
