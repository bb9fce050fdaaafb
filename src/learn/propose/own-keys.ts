import {
  type Call,
  type Calls,
  ID_WORDS,
  type RequestField,
  isChosenKey,
  mustBeUnique,
  namesOf,
  normalName,
} from '../../plan/index.js';

/**
 * Whether a field addresses the record that a request makes or changes. Another value there could make a create hit
 * somebody's record, or move the run's record to where the clean-up does not look.
 */
export function namesOwnRecord(field: RequestField, { call, calls }: { call: Call; calls: Calls }): boolean {
  const { creates, target, writes } = call;
  if (!writes) return false;
  if (isChosenKey(field, creates)) return true;
  if (!field.own) return false;
  const name = normalName(field.name);
  if (ID_WORDS.includes(name)) return true;
  const resource = creates ?? target?.binding?.resource;
  const keys = [...(resource ? namesOf(resource, calls) : []), ...(target && !creates ? [target.field.name] : [])];
  const isAddress = keys.map(normalName).some((key) => [key, `new${key}`].includes(name));
  return isAddress || (creates !== undefined && mustBeUnique(field, call, calls));
}
