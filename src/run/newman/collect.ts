import type { EventEmitter } from 'node:events';
import { type ScriptEvent, manifestOf } from '../../collection/index.js';
import { type Place, isObject, tryParseJson } from '../../core/index.js';
import type { Check, Finding } from '../../model/index.js';
import { type AttemptReport, NOTE_VARIABLE } from '../../runtime/index.js';
import type { ResultListener } from '../lane.js';
import { type ObservedAttempt, type SuiteFacts, observeAttempt, reasonOf, toResult } from '../results.js';
import type { Test } from '../tests.js';
import { type ItemEvent, type NewmanError, type ScriptExecution, listen } from './internals.js';
import { toReceivedReply, toSentRequest } from './messages.js';
import { watchForSecrets } from './secrets.js';
import { discountListening, markIfCut } from './streams.js';

interface CollectOptions {
  suite: SuiteFacts;
  testOf(event: ItemEvent): Test;
  listener: Omit<ResultListener, 'track'>;
}

/** The request that Newman is working on. */
export interface CurrentRequest {
  /** The runtime's latest report of it. */
  report(): AttemptReport | undefined;
  warn(finding: Finding): void;
  /** It will give no result. */
  discard(): void;
}

/** Turns a Newman run's events into results, for built and hand-written collections alike. */
export function collectResults(emitter: EventEmitter, { suite, testOf, listener }: CollectOptions): CurrentRequest {
  let attempt: ObservedAttempt | undefined;
  let highestOrder = 0;
  /** A command runs between two attempts. The second gives the result, whose duration must include the command. */
  let commandStartedAt: number | undefined;

  let script: ScriptEvent | undefined;

  function lineOfScript(): Place | undefined {
    const manifest = script && manifestOf(script);
    return manifest?.part === 'script' ? manifest.writtenAt : undefined;
  }

  function readReports({ executions, item }: ItemEvent & { executions: ScriptExecution[] }, isBefore: boolean): void {
    for (const report of executions.map(reportOf)) {
      // The variable outlives its request, so it may still hold the report of the request before.
      if (!attempt || report?.item !== item.id) continue;
      // A hand-written request is reported on after its reply, or when it is skipped. So this is from an earlier try.
      if (isBefore && report.key === undefined && report.outcome !== 'skipped') continue;
      attempt.report = report;
      for (const secret of report.secrets ?? []) listener.addSecret(secret);
    }
  }

  function addScriptError(error: NewmanError | undefined): void {
    if (error) attempt?.scriptErrors.set(`${error.name ?? 'Error'}: ${error.message ?? String(error)}`, lineOfScript());
  }

  function finish(finished: ObservedAttempt): void {
    const { report, scriptErrors, request, reply } = finished;
    commandStartedAt = report?.command ? finished.startedAt : undefined;
    const wasIdle = report?.outcome === 'idle' && scriptErrors.size === 0;
    if (report?.outcome === 'repeat' || wasIdle) return listener.learn({ request, reply });

    const result = toResult(finished, suite);
    // A hand-written script may jump back. Results are sorted by `order`, and must stay in the order they ran in.
    if (report?.key === undefined) result.order = Math.max(result.order, highestOrder);
    highestOrder = result.order;
    listener.record(result);
  }

  function discard(): void {
    attempt = undefined;
  }

  watchForSecrets(emitter, (secret) => listener.addSecret(secret));
  listen(emitter, 'beforeIteration', () => {
    highestOrder = 0;
  });
  listen(emitter, 'beforeItem', (event) => {
    attempt = observeAttempt(testOf(event), event.cursor.iteration);
  });
  listen(emitter, 'beforePrerequest', () => {
    if (attempt) attempt.startedAt = commandStartedAt ?? Date.now();
  });
  listen(emitter, 'prerequest', (event) => readReports(event, true));
  listen(emitter, 'test', (event) => readReports(event, false));
  listen(emitter, 'beforeScript', ({ event }) => {
    script = event;
  });
  listen(emitter, 'script', (_, error) => addScriptError(error));
  listen(emitter, 'exception', ({ error }) => addScriptError(error));
  listen(emitter, 'assertion', ({ assertion, skipped }, error) => {
    attempt?.assertions.push(toCheck(String(assertion), skipped, error, error && lineOfScript()));
  });

  listen(emitter, 'console', ({ level, messages: [actual] }) => {
    // Newman sends the request without a file that it cannot read, and says so only here.
    if (level !== 'warn' || typeof actual !== 'string' || !/file load error/i.test(actual)) return;
    attempt?.warnings.push({ side: 'request', part: 'body', expected: 'a file to upload', actual });
  });

  listen(emitter, 'request', ({ cursor, request, response }, error) => {
    if (response) discountListening(response);
    const exchange = {
      request: request && toSentRequest(request),
      reply: response && !error ? toReceivedReply(response) : undefined,
    };
    if (response) markIfCut(response);
    if (cursor.scriptId || !attempt) return listener.learn(exchange);
    Object.assign(attempt, exchange, { failure: error && reasonOf(error, exchange.request?.url) });
  });

  listen(emitter, 'item', () => {
    const finished = attempt;
    discard();
    if (finished) finish(finished);
  });

  return { report: () => attempt?.report, warn: (finding) => attempt?.warnings.push(finding), discard };
}

function reportOf({ result }: ScriptExecution): AttemptReport | undefined {
  const text = (result?.changes ?? result?._variables)?.get(NOTE_VARIABLE);
  const report = typeof text === 'string' ? tryParseJson(text) : undefined;
  return isObject(report) ? (report as unknown as AttemptReport) : undefined;
}

function toCheck(name: string, skipped: boolean | undefined, error: NewmanError | undefined, writtenAt?: Place): Check {
  if (!error) return { name, status: skipped ? 'skipped' : 'passed', findings: [] };
  const actual = String(error.message);
  return {
    name,
    status: 'failed',
    findings: [{ side: 'provider', part: 'expectation', expected: name, actual, writtenAt }],
  };
}
