// Tells a field that names another record from the record's own data, also where nothing makes that other record.
import { describedId, nounsEnding } from './descriptions.js';
import type { RequestField } from './fields.js';
import type { Resource, Resources } from './resources.js';
import { ID_WORDS, nounOf, splitIdentifier } from './words.js';

/** `externalId` and `requestId` name nothing on this server: the client chooses them. */
const CHOSEN_BY_CLIENT =
  /^(external|ext|client|custom|unique|request|correlation|idempotency|transaction|tracking|trace|message|reference)$/;

const MUST_EXIST = /\b(must (already )?exist|an existing|foreign key|refers to|reference to)\b/i;

/** `own` is the resource that the request creates or changes. */
export function isReference(field: RequestField, own: Resource | undefined, resources: Resources): boolean {
  const { stem, ending } = splitIdentifier(field.name);
  const isOwnNoun = (noun: string): boolean => own?.nouns.some((one) => one.endsWith(noun)) ?? false;
  if (stem.length === 0 || isOwnNoun(nounOf(stem))) return false;
  if (ID_WORDS.includes(ending ?? '')) return !stem.some((word) => CHOSEN_BY_CLIENT.test(word));
  if (MUST_EXIST.test(field.description ?? '')) return true;

  const described = nounsEnding(describedId(field.description)?.noun ?? '');
  if (described.some(isOwnNoun)) return false;
  const isNamedAfterIt = nounsEnding(stem.join(' ')).some((noun) => described.includes(noun));
  if (isNamedAfterIt) return !stem.some((word) => CHOSEN_BY_CLIENT.test(word));
  return described.some((noun) => resources.called(noun).length > 0);
}
