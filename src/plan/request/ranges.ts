// Makes each range of a request end after it starts. Its two ends are sampled apart, and so are mostly equal.
import { type Json, type JsonObject, isObject } from '../../core/index.js';
import { type Schema, type Schemas, createValidator } from '../../schema/index.js';
import { mergedShape, wordsOf } from '../infer/index.js';

const LOW =
  /^(start|starts|starting|started|begin|begins|beginning|from|since|after|min|minimum|lower|low|lowest|earliest|first|opens|opening|checkin|pickup|gte?)$/;
const HIGH =
  /^(end|ends|ending|ended|stop|finish|finishes|finished|to|until|till|through|thru|before|max|maximum|upper|high|highest|latest|last|closes|closing|checkout|dropoff|return|due|expires|expiry|expiration|lte?)$/;
const DAY_MS = 86_400_000;

/** One named value of an object, or one parameter. */
export interface Member {
  name: string;
  value: Json;
  schema: Schema;
  /** The spec gives the value, so the other end is moved if it can be. */
  isGiven: boolean;
}

interface End {
  member: Member;
  /** The other words of its name: what the range is of. */
  subject: string;
}

function endsAmong(members: Member[], marker: RegExp): End[] {
  return members.flatMap((member) => {
    const words = wordsOf(member.name)
      .join(' ')
      .replace(/\b(check|pick|drop) (in|out|up|off)\b/, '$1$2')
      .split(' ');
    const rest = words.filter((word) => !marker.test(word));
    return rest.length < words.length ? { member, subject: rest.join(' ') } : [];
  });
}

/** A kind of value that has an order. */
interface Scale {
  fits(value: Json): boolean;
  position(value: Json): number;
  /** `like` in the same spelling, at this position. */
  at(position: number, like: Json): Json;
  /** By which an end is moved, the most natural first. */
  steps: number[];
}

const matches =
  (pattern: RegExp) =>
  (value: Json): boolean =>
    typeof value === 'string' && pattern.test(value);
const isoText = (ms: number): string => new Date(ms).toISOString();
/** The date and the time as they are written, whatever the zone. */
const localMs = (value: Json): number =>
  Date.parse(`${String(value).slice(0, 10)}T${/\d\d:\d\d/.exec(String(value))?.[0] ?? '00:00'}Z`);

const SCALES: Scale[] = [
  {
    fits: (value) => matches(/^\d{4}-\d\d-\d\d/)(value) && Number.isFinite(localMs(value)),
    position: localMs,
    at: (ms, like) => isoText(ms).slice(0, 10) + String(like).slice(10),
    steps: [DAY_MS],
  },
  {
    fits: matches(/^([01]\d|2[0-3]):[0-5]\d/),
    position: (value) => Date.parse(`1970-01-01T${String(value).slice(0, 5)}Z`),
    at: (ms, like) => isoText(ms).slice(11, 16) + String(like).slice(5),
    steps: [3_600_000, 60_000],
  },
  {
    fits: (value) => typeof value === 'number' || matches(/^-?\d{1,15}(\.\d+)?$/)(value),
    position: Number,
    at: (number, like) => (typeof like === 'number' ? number : number.toFixed(String(like).split('.')[1]?.length ?? 0)),
    steps: [1, 5, 10, 100, 1000, 0.5, 0.1],
  },
];

function scaleOf(value: Json): Scale | undefined {
  return SCALES.find((scale) => scale.fits(value));
}

/** Ends with the same subject belong together. So do the only two of their kind, if they are dates or times. */
function rangesAmong(members: Member[]): [Member, Member][] {
  const ordered = members.filter(({ value }) => scaleOf(value));
  if (ordered.length < 2) return [];
  const [lows, highs] = [endsAmong(ordered, LOW), endsAmong(ordered, HIGH)];
  return lows.flatMap((low): [Member, Member][] => {
    const isAlike = ({ member }: End): boolean => scaleOf(member.value) === scaleOf(low.member.value);
    const others = highs.filter((high) => high.member !== low.member && isAlike(high));
    const isOnlyPair =
      others.length === 1 && lows.filter(isAlike).length === 1 && scaleOf(low.member.value) !== SCALES.at(-1);
    return others.filter((high) => isOnlyPair || high.subject === low.subject).map((high) => [low.member, high.member]);
  });
}

/** The values that have to change, by name. */
export function mendRanges(members: Member[], schemas: Schemas): Map<string, Json> {
  const changes = new Map<string, Json>();
  const valueOf = ({ name, value }: Member): Json => changes.get(name) ?? value;
  for (const [low, high] of rangesAmong(members)) {
    const { position, at, steps } = scaleOf(low.value) as Scale;
    const [start, end] = [position(valueOf(low)), position(valueOf(high))];
    if (end > start) continue;
    const later = steps.map((step) => ({ member: high, value: at(start + step, high.value) }));
    const earlier = steps.map((step) => ({ member: low, value: at(end - step, low.value) }));
    const isInOrder = ({ member, value }: { member: Member; value: Json }): boolean =>
      member === high ? position(value) > start : position(value) < end;
    const moves = high.isGiven && !low.isGiven ? [...earlier, ...later] : [...later, ...earlier];
    const validator = createValidator(schemas);
    const move = moves
      .filter(isInOrder)
      .find(({ member, value }) => validator.validate(value, member.schema, 'request').length === 0);
    if (move) changes.set(move.member.name, move.value);
  }
  return changes;
}

/** The value with the ranges of all its objects mended. */
export function withMendedRanges(value: Json, schema: Schema, schemas: Schemas): Json {
  const { items = {}, properties = {} } = mergedShape(schema, schemas);
  if (Array.isArray(value)) return value.map((item) => withMendedRanges(item, items, schemas));
  if (!isObject(value)) return value;
  const members = Object.entries(value).map(([name, member]): Member => {
    const own = (Object.hasOwn(properties, name) && properties[name]) || {};
    const { examples, default: usual } = mergedShape(own, schemas);
    const isGiven = member === usual || (examples?.includes(member) ?? false);
    return { name, value: withMendedRanges(member, own, schemas), schema: own, isGiven };
  });
  const changes = mendRanges(members, schemas);
  return Object.fromEntries(
    members.map(({ name, value: member }) => [name, changes.get(name) ?? member]),
  ) as JsonObject;
}
