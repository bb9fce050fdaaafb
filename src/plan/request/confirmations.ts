// Fields that repeat another, so that a server can catch a typing error: `password_confirmation`, `confirmEmail`.
import { type Keys, isObject, valueAt } from '../../core/index.js';
import type { FieldLocation, PlannedRequest } from '../../model/index.js';
import { type RequestField, normalName } from '../infer/index.js';

const AGAIN = '(?:confirm(?:ation|ed)?|repeat(?:ed)?|retyped?|reenter(?:ed)?|again|verify|verification)';
const AROUND_A_NAME = new RegExp(`^${AGAIN}(.+)$|^(.+?)${AGAIN}$`);
/** An `address2` is a second line, and a `password2` is the same password. */
const OF_A_PASSWORD = /^(?:re|check)((?:new)?pass(?:word)?)$|^((?:new)?pass(?:word)?)(?:2|check)$/;
const BARE = /^confirm(?:ation)?$/;

/** The field of the same object that this one confirms, if the request holds one. */
export function confirmedBy(field: RequestField, { body }: PlannedRequest): FieldLocation | undefined {
  if (field.in !== 'body' || field.many || field.schema.enum) return undefined;
  const name = normalName(field.name);
  const found = AROUND_A_NAME.exec(name) ?? OF_A_PASSWORD.exec(name);
  const original = BARE.test(name) ? 'password' : (found?.[1] ?? found?.[2]);
  const around: Keys = field.keys.slice(0, -1);
  const holder = valueAt(body?.value, around);
  if (original === undefined || !isObject(holder)) return undefined;
  // An optional `repeat_interval` beside an `interval` is data of its own.
  if (!Object.hasOwn(holder, field.name) && !/pass|mail|pin/.test(original)) return undefined;

  // Beside the current `password`, it is the new one that is confirmed.
  const siblings = Object.keys(holder).filter(
    (key) => typeof holder[key] !== 'object' && typeof holder[key] !== 'boolean',
  );
  const [key] = [`new${original}`, original, `${original}1`, `${original}address`].flatMap((wanted) =>
    siblings.filter((sibling) => normalName(sibling) === wanted),
  );
  return key === undefined ? undefined : { in: 'body', keys: [...around, key] };
}
