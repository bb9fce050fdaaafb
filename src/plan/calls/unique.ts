import { ID_WORDS, type Inference, type Slot, isRead, nounOf, plain, saysLookUp, words } from '../infer/index.js';
import { type Call, isChosenKey } from './calls.js';

const UNIQUE_NAMES =
  /^(name|title|slug|code|sku|username|login|handle|email|alias|subdomain|hostname|identifier|reference|(external|client)(id|ref))$/;

/** Whether a second run would collide with this one if it sent the same value. */
export function mustBeUnique(slot: Slot, { operation, creates, target }: Call, inference: Inference): boolean {
  if (!operation || isRead(operation) || slot.many) return false;
  if (slot.in === 'header') return plain(slot.name).endsWith('idempotencykey');
  if (slot.in !== 'body') return isChosenKey(slot, creates);
  if (!slot.own || (!creates && saysLookUp(operation))) return false;
  if (/\bunique\b/i.test(slot.description ?? '') && creates) return true;
  const resource = creates ?? target?.binding?.resource;
  // Only records that can be addressed are known to stay and to have an identity.
  if (!('409' in operation.replies) && !(resource && inference.keysOf(resource).length > 0)) return false;
  const [first = '', ...rest] = words(slot.name);
  const name = rest.length > 0 && resource?.nouns.includes(nounOf(first)) ? rest.join('') : plain(slot.name);
  return UNIQUE_NAMES.test(name) || (creates !== undefined && ID_WORDS.includes(name));
}
