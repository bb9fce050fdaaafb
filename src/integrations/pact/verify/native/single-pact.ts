// The verifier's results name no consumer or state, and descriptions may repeat. So it gets one interaction at a time.
import { LosslessNumber, isNumber, stringify } from 'lossless-json';
import { type Json, type JsonObject, type Keys, isObject, valueAt } from '../../../../core/index.js';
import type { Interaction, Pact } from '../../parse.js';
import { HIDDEN_LOCATION, isRedirect } from './relay.js';

const IN_BODY = /^((request|response)( \d+)? )?(body|contents)\b/;

/** The text of a pact that holds only this interaction. */
export function singlePact({ consumer, provider, version, raw, source }: Pact, interaction: Interaction): string {
  const placeOf = (keys: Keys): string => keys.slice(interaction.keys.length).join(' ');

  // Numbers in a body keep their spelling, since a matcher tells 1.0 from 1. The verifier cannot read 200.0 as a status.
  function asWritten(value: Json, keys: Keys): unknown {
    if (Array.isArray(value)) return value.map((item, at) => asWritten(item, [...keys, at]));
    if (isObject(value)) {
      const entries = Object.entries(value).map(([key, item]) => [rename(key, keys), asWritten(item, [...keys, key])]);
      return Object.fromEntries(entries);
    }
    const written = typeof value === 'number' && IN_BODY.test(placeOf(keys)) ? source.writtenAt(keys) : undefined;
    return written !== undefined && isNumber(written) ? new LosslessNumber(written) : value;
  }

  function rename(key: string, keys: Keys): string {
    const namesHeader = /^response (headers|(matchingRules|generators)( headers?)?)$/.test(placeOf(keys));
    const isHidden = namesHeader && isRedirect(valueAt(interaction.raw, ['response', 'status']));
    return isHidden ? key.replace(/^(\$\.headers?\.)?location$/i, `$1${HIDDEN_LOCATION}`) : key;
  }

  const [list = 'interactions'] = interaction.keys;
  const major = list === 'messages' ? 3 : Math.max(version, 2);
  const plugins = valueAt(raw, ['metadata', 'plugins']);
  return stringify({
    consumer: { name: consumer },
    provider: { name: provider },
    // `pending` is removed: waybill decides whether a failure is tolerated, not the verifier.
    [list]: [{ ...(asWritten(interaction.raw, interaction.keys) as JsonObject), pending: undefined }],
    metadata: { pactSpecification: { version: major === 4 ? '4.0' : `${major}.0.0` }, plugins },
  }) as string;
}
