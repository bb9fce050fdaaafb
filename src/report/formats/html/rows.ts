// A result as the page shows it: its row in the list, and its detail.
import { formatPlace, sha256, shorten } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { LocatedFinding, Result } from '../../../model/index.js';
import {
  blameOf,
  describeFinding,
  describeGuesses,
  describeWarning,
  displayNameOf,
  headlineOf,
  isKnown,
  namedGuesses,
  refusalOf,
  routeOf,
  senderOf,
  shownVerdictOf,
  sourceOf,
  toleratedBecause,
} from '../../analysis/index.js';
import { curlLine } from '../curl.js';
import { type Detail, LABEL_LENGTH, type Mark, type Row } from './model.js';

const MOST_GUESSES = 20;

export function label(text: string): string {
  return shorten(text, LABEL_LENGTH);
}

/** Makes the rows of one journal. It remembers their ids, so that tests with one key still get a link each. */
export function rowMaker({ suites, start }: Journal): (result: Result) => Row {
  const ranks = new Map(suites.map(({ name }, rank) => [name, rank]));
  const uses = new Map<string, number>();

  function idOf({ suite, key, iteration }: Result): string {
    const id = sha256(JSON.stringify([suite, key, iteration])).slice(0, 10);
    const use = (uses.get(id) ?? 0) + 1;
    uses.set(id, use);
    return use === 1 ? id : `${id}-${use}`;
  }

  return (result) => {
    const { folders, operation, reply, verdict } = result;
    const [name, step] = [label(displayNameOf(result)), label(result.name)];
    return {
      id: idOf(result),
      suite: ranks.get(result.suite) ?? 0,
      folder: label(folders.join(' › ')),
      topFolder: folders.length > 1 ? label(folders[0] ?? '') : undefined,
      name,
      step: step === name ? undefined : step,
      state: shownVerdictOf(result),
      tag: tagOf(result),
      sender: label(senderOf(result) ?? '') || undefined,
      route: label(routeOf(result)) || undefined,
      operationId: operation?.id && label(operation.id),
      status: reply?.status,
      headline: verdict === 'passed' ? undefined : label(headlineOf(result)),
      warned: result.warnings.length > 0 || undefined,
      at: result.startedAt - start.startedAt,
      ms: result.durationMs,
      latency: reply?.latencyMs,
      lane: result.lane,
    };
  };
}

function tagOf({ probe, role }: Result): string | undefined {
  if (probe) return `${probe} probe`;
  return role === 'test' ? undefined : role;
}

export function detailOf(result: Result, { suites }: Journal): Detail {
  const { verdict, blockedBy, operation, inputs, request, reply } = result;
  const { message, hint, override } = refusalOf(result);
  const declared = suites.find(({ name }) => name === result.suite)?.operations;
  const place = operation && declared?.find(({ key }) => key === operation.key)?.place;
  const checksSayIt =
    verdict === 'passed' || (verdict === 'failed' && result.checks.some((it) => it.status === 'failed'));
  return {
    verdict,
    reason: checksSayIt ? undefined : headlineOf(result),
    tolerated: toleratedBecause(result),
    blame: blameOf(result),
    guessed: describeGuesses(namedGuesses(result), MOST_GUESSES) || undefined,
    blockedBy,
    serverMessage: message,
    hint,
    override,
    source: place && formatPlace(place),
    cases: Object.entries(result.cases).map(([system, ids]) => `${system}: ${String(ids)}`),
    checks: result.checks.map(({ name, status, findings }) => ({
      name,
      status,
      marks: findings.map((it) => toMark(it, isKnown(it) ? 'known' : 'failed', describeFinding(it, name))),
    })),
    warnings: result.warnings.map((finding) => toMark(finding, 'warning', describeWarning(finding))),
    inputs,
    curl: request && curlLine(request),
    request,
    reply,
  };
}

function toMark(finding: LocatedFinding, tone: Mark['tone'], text: string): Mark {
  const { side, part, at, keys, pointer, keyword, expected, actual } = finding;
  const note = keyword === 'undeclared' ? 'not in the spec' : `expected ${expected}`;
  const isMissing = actual === 'nothing' || undefined;
  return { side, part, at, keys, pointer, tone, text, note, isMissing, source: sourceOf(finding) };
}
