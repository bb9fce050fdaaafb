// Whose a failure is. The provider is blamed only on evidence, and a refusal alone is none: a value may be a wrong
// guess, a record may be missing, or a feature may be switched off.
import { DEFAULT_ACTOR, type LocatedFinding, type Result, isVariation } from '../../model/index.js';
import { OBSERVED_KEYWORD } from './observed-review.js';
import { failuresOf, headlineOf, statusFindingOf } from './wording.js';

/** The most important first. All but the last are the provider's. */
export const FAILURE_CLASSES = ['hole', 'server-error', 'drift', 'needs-input'] as const;

export type FailureClass = (typeof FAILURE_CLASSES)[number];

export const CLASS_NAMES: Record<FailureClass, { one: string; many: string }> = {
  hole: { one: 'Access hole', many: 'Access holes' },
  'server-error': { one: 'Server error', many: 'Server errors' },
  drift: { one: 'Drift', many: 'Drift' },
  'needs-input': { one: 'Needs your input', many: 'Needs your input' },
};

export const AUTH_STATUSES = [401, 403];
/** These are about the credentials or a rate limit, whatever the request holds. */
export const DENIALS = [...AUTH_STATUSES, 429];

/** The class of one finding of a failed test. A check may fail without a finding. */
export function classOf(result: Result, finding?: LocatedFinding): FailureClass {
  // No guess excuses a hole. A wrong refusal may be the table's mistake, or a role that the actor was never given.
  if (finding?.breach) return finding.breach.could ? 'hole' : 'needs-input';
  if (finding?.side === 'request' || finding?.part === 'script') return 'needs-input';
  if (followsFromStatus(result, finding)) return classOfStatus(result);
  if (finding?.part === 'capture') return lacksPromisedValue(result) ? 'drift' : 'needs-input';
  return 'drift';
}

/** The most important class among a test's findings. Undefined unless it failed. */
export function classOfTest(result: Result): FailureClass | undefined {
  if (result.verdict !== 'failed') return undefined;
  const classes = failuresOf(result).map((finding) => classOf(result, finding));
  return FAILURE_CLASSES.find((one) => classes.includes(one)) ?? classOf(result);
}

/** Whether a finding is the wrong status itself, or a check that could not pass after it. */
export function followsFromStatus(result: Result, finding?: LocatedFinding): boolean {
  const { part, at } = finding ?? {};
  if (part === 'status') return true;
  if (!isRefused(result) || part === 'script' || finding?.keyword === OBSERVED_KEYWORD) return false;
  // An invariant checks only the paths that a reply holds, and a spec judges a reply by the status that it has.
  if (part === 'expectation') return at === undefined;
  return part === undefined || result.operation === undefined;
}

/** Whether the server answered with an error or a redirect that the test did not ask for. */
function isRefused(result: Result): boolean {
  const { reply, handWritten, operation, warnings } = result;
  if (!reply || reply.status < 300) return false;
  // Without a spec, only the request's own scripts know which status it wants.
  if (handWritten && !operation) return reply.status >= 400;
  return [...failuresOf(result), ...warnings].some(({ part }) => part === 'status');
}

function classOfStatus(result: Result): FailureClass {
  const status = result.reply?.status;
  // `pact check` compares two documents, and sends nothing.
  if (status === undefined) return 'drift';
  if (status >= 500) return 'server-error';
  if (DENIALS.includes(status)) return 'needs-input';
  return isStatusDrift(result, status) ? 'drift' : 'needs-input';
}

function isStatusDrift(result: Result, status: number): boolean {
  const { probe, role, actor, guesses, readsOwnRecord } = result;
  const finding = statusFindingOf(result);
  if (!finding) return false;
  if (isWrittenContract(result, finding)) return true;
  if (expectsError(finding)) return isWrongRefusal(result, status);
  if (status < 300) return true;
  if (status < 400) return finding.expected.startsWith('3');
  // It is the request that the server has just accepted, without fields that the spec calls optional.
  if (probe === 'minimal' && role === 'test') return status === 400 || status === 422;
  // The record may be hidden from this actor.
  if (status === 404 && actor !== undefined) return false;
  if (status === 404 || status === 410) return readsOwnRecord === true && guesses?.length === 0;
  return status === 405 && lacksMethod(result);
}

/** For a test that asks for an error, and got a success or another error. */
function isWrongRefusal({ probe, guesses = [] }: Result, status: number): boolean {
  if (probe) return status < 300;
  // A guessed id may name a record that exists, and any guess may be refused for a reason of its own.
  return status < 300 ? !guesses.some(isInPath) : guesses.length === 0;
}

function expectsError({ part, expected }: LocatedFinding): boolean {
  return part === 'status' && /^[45]/.test(expected);
}

/** A pact or a test spec promises this reply to this very request. Without an operation, only they have a place. */
function isWrittenContract({ operation, role }: Result, { pointer, place }: LocatedFinding): boolean {
  return !operation && role === 'test' && (pointer ?? place) !== undefined;
}

/** Whether the server lists the methods of the path, and the spec's is not among them. */
function lacksMethod({ operation, request, reply, guesses = [] }: Result): boolean {
  const allowed = reply?.headers.filter(([name]) => name.toLowerCase() === 'allow') ?? [];
  // A guessed segment may have led to another route.
  if (!operation || !request || allowed.length === 0 || guesses.some(isInPath)) return false;
  return !allowed.some(([, methods]) => methods.toUpperCase().includes(request.method));
}

export function isInPath({ place }: { place: string }): boolean {
  return place.startsWith('path.');
}

/** A capture may look in the wrong place. It is the provider's fault only if the reply lacks what the spec requires. */
function lacksPromisedValue(result: Result): boolean {
  return failuresOf(result).some(
    ({ side, part, keyword, keys }) =>
      side === 'provider' && (part === 'media-type' || keyword === 'required' || keys?.length === 0),
  );
}

/** Whether `waybill learn` may find a request that the server takes in place of this one. */
export function isLearnable(result: Result): boolean {
  const { operation, handWritten, reply } = result;
  if (!operation || handWritten || isVariation(result) || !reply || DENIALS.includes(reply.status)) return false;
  return failuresOf(result).some(
    (finding) => finding.side === 'provider' && finding.part === 'status' && classOf(result, finding) === 'needs-input',
  );
}

/** `Drift: $.id: expected an integer, got "x"`, for where a test gets one line. */
export function classedHeadlineOf(result: Result): string {
  const found = classOfTest(result);
  return found ? `${CLASS_NAMES[found].one}: ${headlineOf(result)}` : headlineOf(result);
}

/** A line for each class among these findings of a test, which says why they are of it. */
export function blameOf(result: Result, findings = failuresOf(result)): string[] {
  return FAILURE_CLASSES.flatMap((wanted) => {
    const own = findings.filter((finding) => classOf(result, finding) === wanted);
    return own.length > 0 ? `${CLASS_NAMES[wanted].one}. ${REASONS[wanted](result, own)}` : [];
  });
}

const REASONS: Record<FailureClass, (result: Result, findings: LocatedFinding[]) => string> = {
  hole: ({ actor = DEFAULT_ACTOR }) => `The provider let ${actor} do what the table forbids.`,
  'server-error': () => 'The provider failed on this request.',
  drift: whyItIsDrift,
  'needs-input': whyInputIsNeeded,
};

function whyItIsDrift(result: Result, findings: LocatedFinding[]): string {
  if (findings.every(({ keyword }) => keyword === OBSERVED_KEYWORD))
    return 'A client may rely on what is missing. If the change is meant, --update-observed accepts it.';
  if (findings.every((finding) => isUsersOwn(result, finding))) return 'The reply is not what the test expects.';
  return 'The provider broke the contract.';
}

/** Whether the user asked for it in an override or a script, and no spec, pact or test spec does. */
function isUsersOwn(result: Result, finding: LocatedFinding): boolean {
  if (result.probe || isWrittenContract(result, finding)) return false;
  return finding.part === 'expectation' || expectsError(finding);
}

function whyInputIsNeeded(result: Result, findings: LocatedFinding[]): string {
  const { reply, actor, guesses } = result;
  const [first] = findings.filter(({ part }) => part !== 'script');
  if (!first) return 'A script or a command failed.';
  if (findings.some(({ side, part }) => side === 'request' && part !== 'script'))
    return 'The request broke the contract.';
  if (first.part === 'capture') return 'The reply does not hold the value where it was looked for.';
  if (reply?.status === 429) return 'The server limits the rate of requests.';
  if (actor && reply?.status === 401) return `The server does not take the credentials of ${actor}.`;
  if (first.breach) return `The table allows this to ${first.breach.actor}, and the server does not.`;
  if (DENIALS.includes(reply?.status ?? 0))
    return `The credentials${actor ? ` of ${actor}` : ''} do not allow this, or the feature is switched off.`;
  if (guesses?.length) return 'The request holds values that waybill guessed.';
  return 'The server may lack a record or a feature, or want a value that was not sent.';
}
