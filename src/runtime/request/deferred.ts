// The variables that a step's own scripts set. Those scripts run after the request is filled in, so it must keep a
// `{{name}}` for each, which Postman fills in as it sends.
import { type Json, variable } from '../../core/index.js';
import { type FilledRequest, headerValue } from '../host.js';
import { textsOf } from './hidden-variables.js';

/** By variable: the digits that stand in for it while the request is filled in. No escaping changes those. */
export type StandIns = Map<string, string>;

const NONE: StandIns = new Map();

export function makeStandIns(names: string[], random: () => number): StandIns {
  return new Map(names.map((name) => [name, String(1e14 + Math.floor(random() * 9e14))]));
}

/** As a number, a stand-in gets no quotes in JSON. */
export function standInValues(standIns: StandIns, typed: string[]): [string, Json][] {
  return [...standIns].map(([name, digits]) => [name, typed.includes(name) ? Number(digits) : digits]);
}

export function holdsStandIn(text: string, standIns: StandIns): boolean {
  return [...standIns.values()].some((digits) => text.includes(digits));
}

export function revealText(text: string, standIns: StandIns = NONE): string {
  return [...standIns].reduce((revealed, [name, digits]) => revealed.split(digits).join(variable(name)), text);
}

/** Puts `{{name}}` in the place of each stand-in. */
export function reveal(request: FilledRequest, standIns: StandIns = NONE): FilledRequest {
  if (standIns.size === 0) return request;
  const texts = textsOf(request);
  // It came from a spec or a reply, and must not be filled in.
  const foreign = [...standIns.keys()].map(variable).find((name) => texts.some((text) => text.includes(name)));
  if (foreign) throw new Error(`Postman would put the value of a script into the text ${foreign} in it`);
  if (holdsStandIn(basicCredentialOf(request), standIns)) {
    throw new Error('its Basic credential is encoded before its script sets it; set the Authorization header instead');
  }
  return JSON.parse(JSON.stringify(request), (_, value) =>
    typeof value === 'string' ? revealText(value, standIns) : value,
  );
}

function basicCredentialOf({ headers }: FilledRequest): string {
  const encoded = /^Basic (.*)/.exec(headerValue(headers, 'authorization') ?? '')?.[1];
  try {
    return atob(encoded ?? '');
  } catch {
    return '';
  }
}
