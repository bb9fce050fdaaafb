import { formatPlace } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { LocatedFinding, Result } from '../../model/index.js';
import { curlLine } from '../curl.js';
import { refusalOf } from '../refusal.js';
import { excuseOf, isKnown } from '../review.js';
import { blameOf, describeFinding, describeWarning, headlineOf } from '../wording.js';
import type { Detail, Mark } from './model.js';

export function detailOf(result: Result, { suites }: Journal): Detail {
  const { verdict, blockedBy, operation, inputs, request, reply } = result;
  const { message, hint, override } = refusalOf(result);
  const declared = suites.find(({ name }) => name === result.suite)?.operations;
  const place = operation && declared?.find(({ key }) => key === operation.key)?.place;
  const isTold = verdict === 'passed' || (verdict === 'failed' && result.checks.some((it) => it.status === 'failed'));
  return {
    verdict,
    reason: isTold ? undefined : headlineOf(result),
    excuse: excuseOf(result),
    blame: blameOf(result),
    blockedBy,
    said: message,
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
  const { side, part, at, keys, pointer, place, keyword, expected, actual } = finding;
  const note = keyword === 'undeclared' ? 'not in the spec' : `expected ${expected}`;
  const isMissing = actual === 'nothing' || undefined;
  return { side, part, at, keys, pointer, tone, text, note, isMissing, source: place && formatPlace(place) };
}
