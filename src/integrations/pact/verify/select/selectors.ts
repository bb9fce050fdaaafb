import { InputError, type JsonObject, didYouMean, isObject, tryParseJson } from '../../../../core/index.js';
import type { VerifySettings } from '../../options.js';

/** A broker passes over a key that it does not know, which would select other pacts than were meant. */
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

export interface Choice extends Pick<VerifySettings, 'selector' | 'pending' | 'wipSince' | 'consumer'> {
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
export function queryOf({ selector, pending, wipSince, consumer, branch, isBreaking }: Choice): PactQuery {
  const matching = { matchingBranch: true };
  const usual: JsonObject[] = [...(branch ? [matching] : []), { mainBranch: true }, { deployedOrReleased: true }];
  const given = selector?.map(readSelector);
  const since = wipSince === undefined ? undefined : readDate(wipSince);
  const chosen: JsonObject[] = isBreaking ? [matching] : (given ?? usual);
  const includePendingStatus = isBreaking || !!pending || since !== undefined;
  // Without a branch, a pact is pending until any version at all has passed it.
  if (!branch && (includePendingStatus || chosen.some((one) => one.matchingBranch))) {
    const what = isBreaking
      ? 'A planned breaking change'
      : includePendingStatus
        ? 'A pending pact'
        : '"matchingBranch"';
    const message = `${what} needs the provider's branch, and neither CI nor git names one`;
    throw new InputError({ code: 'no-branch', message, hint: 'Give --branch.' });
  }
  return {
    consumerVersionSelectors: chosen.map((one) => ({ ...one, ...(consumer && { consumer }) })),
    providerVersionBranch: branch,
    includePendingStatus,
    includeWipPactsSince: isBreaking ? undefined : since,
  };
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
