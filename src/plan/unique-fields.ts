import { type Call, isChosenKey } from './calls.js';
import {
  ID_WORDS,
  type Inference,
  type RequestField,
  isRead,
  normalName,
  nounOf,
  saysLookUp,
  wordsOf,
} from './infer/index.js';

const UNIQUE_NAMES =
  /^(name|title|slug|code|sku|username|login|handle|email|alias|subdomain|hostname|identifier|reference|(external|client)(id|ref))$/;

/** Whether a second run would collide with this one if it sent the same value. */
export function mustBeUnique(field: RequestField, { operation, creates, target }: Call, inference: Inference): boolean {
  if (!operation || isRead(operation) || field.many) return false;
  if (field.in === 'header') return normalName(field.name).endsWith('idempotencykey');
  if (field.in !== 'body') return isChosenKey(field, creates);
  if (!field.own || (!creates && saysLookUp(operation))) return false;
  if (/\bunique\b/i.test(field.description ?? '') && creates) return true;
  const resource = creates ?? target?.binding?.resource;
  // A collision is likely only if the operation declares a conflict, or if some operation addresses such a record.
  const isAddressable = resource !== undefined && inference.keysOf(resource).length > 0;
  if (!('409' in operation.replies) && !isAddressable) return false;
  const [first = '', ...rest] = wordsOf(field.name);
  const name = rest.length > 0 && resource?.nouns.includes(nounOf(first)) ? rest.join('') : normalName(field.name);
  return UNIQUE_NAMES.test(name) || (creates !== undefined && ID_WORDS.includes(name));
}
