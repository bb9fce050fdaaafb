import type { EventEmitter } from 'node:events';
import { isObject, tryParseJson } from '../core/index.js';
import type { Check, Finding } from '../model/index.js';
import { NOTE_VARIABLE, type Note } from '../runtime/index.js';
import { type Attempt, type SuiteFacts, beginAttempt, toResult } from './attempt.js';
import { type At, type Execution, type Failure, listen } from './events.js';
import { reasonOf, toReceivedReply, toSentRequest } from './exchange.js';
import type { Reports } from './lane-types.js';
import type { Test } from './tests.js';

export interface RecorderOptions {
  suite: SuiteFacts;
  testAt(at: At): Test;
  /** Is told of secrets before the result that holds them, and gets each result before redaction. */
  reports(): Pick<Reports, 'addSecret' | 'learn' | 'track' | 'record'>;
}

export interface Recorder {
  /** The request in hand will be no result. */
  discard(): void;
  /** The latest note of the request in hand. */
  note(): Note | undefined;
  /** Adds a warning to the request in hand. */
  warn(finding: Finding): void;
}

/** Turns a Newman run's events into results, for built and hand-written collections alike. */
export function recordResults(emitter: EventEmitter, options: RecorderOptions): Recorder {
  const { suite, testAt, reports } = options;
  let attempt: Attempt | undefined;
  let furthest = 0;
  /** A command runs between two attempts, and its result is the second's. */
  let commandBegan: number | undefined;

  function readNotes({ executions, item }: At & { executions: Execution[] }, isBefore: boolean): void {
    for (const note of executions.map(noteOf)) {
      // The variable outlives its request, so a request without a note sees the one before.
      if (!attempt || note?.item !== item.id) continue;
      // Unless it is skipped, a hand-written request gets its note with its reply: this one is from an earlier round.
      if (isBefore && note.key === undefined && note.outcome !== 'skipped') continue;
      attempt.note = note;
      note.secrets?.forEach((secret) => reports().addSecret(secret));
    }
  }

  function noteScriptError(error: Failure | undefined): void {
    if (error) attempt?.scriptErrors.add(`${error.name ?? 'Error'}: ${error.message ?? String(error)}`);
  }

  listen(emitter, 'beforeIteration', () => (furthest = 0));
  listen(emitter, 'beforeItem', (at) => (attempt = beginAttempt(testAt(at), at.cursor.iteration)));
  listen(emitter, 'beforePrerequest', () => attempt && (attempt.startedAt = commandBegan ?? Date.now()));
  listen(emitter, 'prerequest', (event) => readNotes(event, true));
  listen(emitter, 'test', (event) => readNotes(event, false));
  listen(emitter, 'script', (_, error) => noteScriptError(error));
  listen(emitter, 'exception', ({ error }) => noteScriptError(error));
  listen(emitter, 'assertion', ({ assertion, skipped }, error) => {
    attempt?.assertions.push(toCheck(String(assertion), skipped, error));
  });

  listen(emitter, 'console', ({ level, messages: [actual] }) => {
    // Newman sends the request without a file that it cannot read, and says so only here.
    if (level !== 'warn' || typeof actual !== 'string' || !/file load error/i.test(actual)) return;
    attempt?.warnings.push({ side: 'request', part: 'body', expected: 'a file to upload', actual });
  });

  listen(emitter, 'request', ({ cursor, request, response }, error) => {
    const exchange = {
      request: request && toSentRequest(request),
      reply: response && !error ? toReceivedReply(response) : undefined,
    };
    if (cursor.scriptId || !attempt) return reports().learn(exchange);
    Object.assign(attempt, exchange, { failure: error && reasonOf(error, exchange.request?.url) });
  });

  listen(emitter, 'item', () => {
    if (!attempt) return;
    const finished = attempt;
    const { note, scriptErrors } = finished;
    attempt = undefined;
    commandBegan = note?.command && finished.startedAt;
    if (note?.created || note?.removed) reports().track({ created: note.created, removed: note.removed });
    if (note?.outcome === 'repeat' || (note?.outcome === 'idle' && scriptErrors.size === 0)) {
      return reports().learn({ request: finished.request, reply: finished.reply });
    }
    const result = toResult(finished, suite);
    // A hand-written script may jump back, and reports follow it.
    if (note?.key === undefined) result.order = Math.max(result.order, furthest);
    furthest = result.order;
    reports().record(result);
  });

  return {
    discard: () => (attempt = undefined),
    note: () => attempt?.note,
    warn: (finding) => attempt?.warnings.push(finding),
  };
}

function noteOf({ result }: Execution): Note | undefined {
  const text = result?._variables?.get(NOTE_VARIABLE);
  const note = typeof text === 'string' ? tryParseJson(text) : undefined;
  return isObject(note) ? (note as unknown as Note) : undefined;
}

function toCheck(name: string, skipped: boolean | undefined, error: Failure | undefined): Check {
  if (!error) return { name, status: skipped ? 'skipped' : 'passed', findings: [] };
  const actual = String(error.message);
  return { name, status: 'failed', findings: [{ side: 'provider', part: 'expectation', expected: name, actual }] };
}
