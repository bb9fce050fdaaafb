import { InputError, type JsonObject, didYouMean, isObject, tryParseJson } from '../../../../core/index.js';
import type { VerifySettings } from '../../options.js';

/** A broker ignores a key that it does not know, which would select other pacts than were meant. */
const KEYS = [
  'mainBranch',
  'matchingBranch',
  'branch',
  'fallbackBranch',
  'tag',
  'fallbackTag',
  'latest',
  'consumer',
  'deployedOrReleased',
  'deployed',
  'released',
  'environment',
];

interface Selection extends Pick<VerifySettings, 'selector' | 'pending' | 'wipSince' | 'consumer'> {
  branch?: string;
  isBreaking: boolean;
}

export interface PactQuery {
  consumerVersionSelectors: JsonObject[];
  providerVersionBranch?: string;
  includePendingStatus: boolean;
  includeWipPactsSince?: string;
}

/** What the broker is asked for. */
export function pactQueryOf({ selector, pending, wipSince, consumer, branch, isBreaking }: Selection): PactQuery {
  const matching = { matchingBranch: true };
  const usual: JsonObject[] = [...(branch ? [matching] : []), { mainBranch: true }, { deployedOrReleased: true }];
  const requested = selector?.map(readSelector) ?? usual;
  const since = wipSince === undefined ? undefined : readDate(wipSince);
  const chosen: JsonObject[] = isBreaking ? [matching] : requested;
  const includePendingStatus = isBreaking || !!pending || since !== undefined;
  if (!branch) {
    if (isBreaking) throw needsBranch('A planned breaking change');
    // Without a branch, a pact would stop being pending once any version at all has passed it.
    if (includePendingStatus) throw needsBranch('A pending pact');
    if (chosen.some((one) => one.matchingBranch)) throw needsBranch('"matchingBranch"');
  }
  return {
    consumerVersionSelectors: chosen.map((one) => ({ ...one, ...(consumer && { consumer }) })),
    providerVersionBranch: branch,
    includePendingStatus,
    includeWipPactsSince: isBreaking ? undefined : since,
  };
}

function needsBranch(what: string): InputError {
  const message = `${what} needs the provider's branch, and neither CI nor git names one`;
  return new InputError({ code: 'no-branch', message, hint: 'Give --branch.' });
}

function readSelector(written: string): JsonObject {
  const selector = tryParseJson(written);
  const keys = isObject(selector) ? Object.keys(selector) : [];
  const unknown = keys.find((key) => !KEYS.includes(key));
  if (isObject(selector) && unknown === undefined && keys.some((key) => key !== 'consumer')) return selector;
  throw new InputError({
    code: 'bad-selector',
    message: `--selector ${written} ${unknown === undefined ? 'selects no version' : `has the unknown key "${unknown}"`}`,
    hint: (unknown && didYouMean(unknown, KEYS)) ?? `Write a JSON object, such as '{"environment":"production"}'.`,
  });
}

function readDate(written: string): string {
  const day = /^\d{4}-\d\d-\d\d(?=T|$)/.exec(written)?.[0];
  if (day && !Number.isNaN(Date.parse(written)) && new Date(day).toISOString().startsWith(day)) return written;
  const hint = 'Write it like this: --wip-since 2025-01-31';
  throw new InputError({ code: 'bad-selector', message: `--wip-since "${written}" is not a date`, hint });
}
