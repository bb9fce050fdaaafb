// What one round shows of each operation.
import { type Json, cached, toText } from '../core/index.js';
import { type HttpStep, type Result, isHttp } from '../model/index.js';
import { type Plan, stepsOf } from '../plan/index.js';
import { freshValuesOf } from './fresh-values.js';
import { type Refusal, readRefusal } from './refusal/index.js';

/** These are about credentials, a limit or a gateway, and say nothing of the request. */
const NOT_ABOUT_THE_REQUEST = [401, 407, 408, 429, 502, 503, 504];

/** A step of an operation, and what became of it. */
export interface Exchange {
  operation: string;
  step: HttpStep;
  /** Not masked. */
  result: Result;
  /** The values that were made for this request, by variable. */
  fresh: Map<string, string>;
}

export interface Observation extends Exchange {
  /**
   * - `unfilled`: it was not sent, for lack of a value.
   * - `unjudged`: the plan skips it, or its reply is not about the request.
   */
  outcome: 'accepted' | 'refused' | 'unfilled' | 'unjudged';
  refusal?: Refusal;
  /** Another step of the operation was accepted, so it is the second such request that the server refuses. */
  isSecond?: boolean;
}

/** The exchanges of the steps that waybill inferred. The user's own steps are not learn's to change. */
export function exchangesOf(plan: Plan, results: Result[]): Exchange[] {
  const steps = new Map(stepsOf(plan).map((step) => [step.key, step]));
  return results.flatMap((result) => {
    const step = steps.get(result.key);
    if (!step || !isHttp(step) || step.origin !== 'inferred' || step.operation === undefined) return [];
    return { operation: step.operation, step, result, fresh: freshValuesOf(step, result) };
  });
}

/** By operation. Of several steps, a refused one counts, as it would fail the run. */
export function observe(exchanges: Exchange[], mask: (result: Result) => Result): Map<string, Observation> {
  const byOperation = new Map<string, Observation[]>();
  for (const exchange of exchanges) {
    cached(byOperation, exchange.operation, () => []).push({ ...exchange, outcome: outcomeOf(exchange) });
  }
  const observations = new Map<string, Observation>();
  for (const [operation, all] of byOperation) {
    const accepted = all.find(({ outcome }) => outcome === 'accepted');
    const refused = all.find(({ outcome }) => outcome === 'refused');
    const telling = refused ?? accepted ?? (all[0] as Observation);
    const refusal = telling.outcome === 'accepted' ? undefined : refusalOf(telling, mask);
    observations.set(operation, { ...telling, refusal, isSecond: Boolean(refused && accepted) });
  }
  return observations;
}

export function isSuccess({ reply }: Result): boolean {
  return reply !== undefined && reply.status < 300;
}

function outcomeOf({ step, result }: Exchange): Observation['outcome'] {
  const { reply, request, checks } = result;
  if (!reply) return step.skip || request ? 'unjudged' : 'unfilled';
  const isUnexpected = checks.some(({ findings }) => findings.some(({ part }) => part === 'status'));
  if (isSuccess(result) || !isUnexpected) return 'accepted';
  return reply.status < 400 || NOT_ABOUT_THE_REQUEST.includes(reply.status) ? 'unjudged' : 'refused';
}

function refusalOf({ step, result, fresh }: Exchange, mask: (result: Result) => Result): Refusal | undefined {
  const { reply } = mask(result);
  const { parameters, body } = step.request;
  const sent = {
    changing: [...fresh.values(), ...result.inputs.map(({ value }) => value)],
    fixed: leavesIn([parameters.map(({ value }) => value), body?.value ?? null, step.fallbacks ?? null]),
  };
  return reply && readRefusal(reply, sent);
}

function leavesIn(value: Json): string[] {
  if (value === null || typeof value === 'boolean') return [];
  return typeof value === 'object' ? Object.values(value).flatMap(leavesIn) : [toText(value)];
}
