// Pact's command line merges the files of one consumer and provider before it publishes them, in the format of the
// first. It silently drops what that format cannot hold, and no provider would ever verify that part.
import { type Diagnostic, InputError, formatPlace, isObject } from '../../../core/index.js';
import { fingerprint } from '../../../schema/index.js';
import type { Interaction, Pact } from '../parse.js';

type PactGroup = [Pact, ...Pact[]];

/** The pacts of each consumer and provider, if they can be published as one without loss. */
export function byPair(pacts: Pact[]): PactGroup[] {
  const pairs = new Map<string, PactGroup>();
  for (const pact of pacts) {
    const names = JSON.stringify([pact.consumer, pact.provider]);
    pairs.set(names, [...(pairs.get(names) ?? []), pact] as PactGroup);
  }
  const faults = [...pairs.values()].flatMap((pair) => [
    ...pair.flatMap((pact) => lossIn(pact, pair)),
    ...conflictsIn(pair),
  ]);
  if (faults.length > 0) throw new InputError(...faults);
  return [...pairs.values()];
}

function lossIn(pact: Pact, [first]: PactGroup): Diagnostic[] {
  const { version, interactions, raw: whole } = pact;
  const list = version === 4 ? 'interactions' : first.interactions[0]?.keys[0];
  const whyLost = ({ keys, raw, kind }: Interaction): string | undefined => {
    if (version !== first.version) return `${first.source.name} is of version ${first.version}, and this of ${version}`;
    if (keys[0] !== list) return `a pact of version ${version} cannot hold both "interactions" and "messages"`;
    if (kind === 'http' && version < 3 && 'providerStates' in raw) return `version ${version} has no "providerStates"`;
    const declaresVersion4 = version === 4 && isObject(whole['metadata']);
    if (list === 'interactions' && 'type' in raw !== declaresVersion4)
      return '"type" goes with version 4 in the metadata';
    return undefined;
  };
  const lost = interactions.find(whyLost);
  if (!lost) return [];
  const message = `"${lost.description}" would not be published as it is written: ${whyLost(lost)}.`;
  const hint = 'Have the consumer tests write one version of the format. Version 4 holds everything.';
  return [{ code: 'pact-unpublishable', message, place: lost.place, hint }];
}

function conflictsIn(pair: PactGroup): Diagnostic[] {
  const seen = new Map<string, Interaction>();
  return pair
    .flatMap(({ interactions }) => interactions)
    .flatMap((interaction) => {
      const { key, raw, place } = interaction;
      const earlier = seen.get(key) ?? interaction;
      seen.set(key, earlier);
      if (fingerprint(earlier.raw) === fingerprint(raw)) return [];
      const message = `"${key}" is another interaction at ${formatPlace(earlier.place)}.`;
      return { code: 'pact-unpublishable', message, place, hint: 'Rename one, or delete the pact that is stale.' };
    });
}
