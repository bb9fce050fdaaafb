// A signature is a failure as the baseline stores it: where and how a reply is wrong, without what varies between runs.
import { baseMediaType, toJsonPath } from '../../../core/index.js';
import type { LocatedFinding, Result } from '../../../model/index.js';
import { anyIndex, isLikeAnId } from '../causes.js';

/** A shard's copy of a Setup or Teardown test is the same test. */
export function testOf({ key, original }: Result): string {
  return original?.key ?? key;
}

export function signatureOf({ operation, reply }: Result, check: string, finding?: LocatedFinding): string {
  // The same status may be in the baseline as drift, from a time when the table allowed the request.
  if (finding?.breach?.could) return `status: ${finding.actual}, a hole`;
  if (finding?.part === 'status') return `status: ${reply?.status ?? finding.actual}`;
  if (finding?.part === 'media-type') return `media type: ${baseMediaType(finding.actual) || 'nothing'}`;
  const status = reply ? `, with status ${reply.status}` : '';
  if (finding?.part === 'script') return `script: an error${status}`;
  if (finding?.at === undefined) return `check "${operation ? check : withoutValues(check)}"${status}`;

  const { side, part } = finding;
  const subject = part === 'expectation' || part === 'capture' ? `check "${check}" at` : part;
  return `${side === 'request' ? 'request ' : ''}${subject} ${placeOf(finding)}: ${faultOf(finding)}`;
}

/** The last field of a signature's place, and its fault: `tag: type, got null`. */
export function endingOf(signature: string): string {
  return signature.replace(/^(body|header) (.*[.$])?/, '');
}

/** Whether a finding ends the checks of a reply, so that what the later ones would have found is unknown. */
export function stopsChecks({ side, part, keyword, keys = [] }: LocatedFinding): boolean {
  if (part === 'status' || part === 'media-type' || part === 'script') return true;
  return side === 'provider' && part === 'body' && (keyword === 'json' || keyword === 'syntax') && keys.length === 0;
}

function placeOf({ at = '', keys, mapKeys = [] }: LocatedFinding): string {
  if (!keys) return anyIndex(at);
  const isAny = (key: string, index: number): boolean => mapKeys.includes(keys.length - 1 - index) || isLikeAnId(key);
  const steps = keys.map((key, index) => {
    if (typeof key === 'number') return '[*]';
    return isAny(key, index) ? '.*' : toJsonPath([key]).slice(1);
  });
  return `$${steps.join('')}`;
}

function faultOf({ keyword, actual, actualType }: LocatedFinding): string {
  if (keyword === 'required' || (keyword === undefined && actual === 'nothing')) return 'missing';
  // An integer counts as a number, so that 2 and 2.5 have the same signature.
  if (keyword === 'type' && actualType) return `type, got ${actualType === 'integer' ? 'number' : actualType}`;
  return keyword ?? 'wrong';
}

/** A hand-written script may build the name of its test from ids and times. */
function withoutValues(name: string): string {
  return name.replace(/(status(?: code)?(?: is)? \d{3}\b)|[\w-]*\d[\w.:-]*/gi, (_, status?: string) => status ?? '#');
}
