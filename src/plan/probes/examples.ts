import { literal, plainKeys, stringifyJson } from '../../core/index.js';
import type { Example } from '../../openapi/index.js';
import type { Schema } from '../../schema/index.js';
import { bodySlots, chooseMedia, isIdName, isRead, placeOf } from '../infer/index.js';
import { type Spot, valueIn } from '../request/index.js';
import { type Change, changed } from './fields.js';
import { type Probe, type Subject, accepted } from './probe.js';

/** Each named example that is valid and is not what the usual request sends. */
export function* examples(subject: Subject): Generator<Probe> {
  const { step, call, operation, validator, calls } = subject;
  const status = accepted(operation);
  const others = (all: Example[], schema: Schema, spot: Spot): Example[] =>
    all.filter(({ name, value }) => {
      const isUsual = stringifyJson(literal(value)) === stringifyJson(valueIn(call.request, spot));
      return name !== undefined && !isUsual && validator.validate(value, schema, 'request').length === 0;
    });
  const isMade = (spot: Spot): boolean => step.sources.some(({ place }) => place === placeOf(spot));

  const media = chooseMedia(operation);
  const root: Spot = { in: 'body', keys: [] };
  for (const { name, value } of media && step.request.body && !isMade(root)
    ? others(media.examples, media.schema ?? {}, root)
    : []) {
    // An example's own ids and names are of another server; the run's take their place.
    const references = bodySlots(operation, value, calls.samples.schemas).filter(
      (slot) => !slot.required && isIdName(slot.name),
    );
    const bare = changed(subject, [[root, literal(value)], ...references.map((slot): Change => [slot, undefined])]);
    const made = step.sources.flatMap(({ place, rule }): Change[] => {
      const keys = place.startsWith('$') ? plainKeys(place) : undefined;
      const spot: Spot | undefined = keys && { in: 'body', keys };
      return spot && (rule === 'override' || valueIn(bare, spot) !== undefined)
        ? [[spot, valueIn(step.request, spot)]]
        : [];
    });
    yield {
      label: `example ${name}`,
      claim: `Accepts the example "${name}"`,
      request: changed(subject, made, bare),
      status,
    };
  }

  for (const parameter of operation.parameters) {
    const spot: Spot = { in: parameter.in, keys: [parameter.name] };
    const isReference = isIdName(parameter.name);
    if (isMade(spot) || isReference || (spot.in === 'path' && !isRead(operation))) continue;
    for (const { name, value } of others(parameter.examples, parameter.schema, spot)) {
      const label = `example ${name} of ${placeOf(spot)}`;
      yield { label, claim: `Accepts the ${label}`, request: changed(subject, [[spot, literal(value)]]), status };
    }
  }
}
