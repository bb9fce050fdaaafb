// Tells the names of fields from the keys of maps, where the spec does not. A map's keys are data: they must not be
// stored, and they come and go. But a field that is taken for data is not guarded.
import { type Json, isObject, leavesOf, segmentsOf, splitUrl, tryParseJson } from '../core/index.js';
import type { Result } from '../model/index.js';
import { ID_WORDS, KEY_WORDS, normalName, nounOf, singular, wordsOf } from '../plan/index.js';
import { type Schemas, typeOf } from '../schema/index.js';

/** Words with at most one short number, as in `line2` or `md5Hash`. Ids, dates, addresses and most tokens have more. */
const NAME = /^[$@_#]{0,2}\p{L}[\p{L}_:-]{0,39}(\d{1,3}(([_-]|\p{Lu}\p{Ll}|\p{Ll}{3})[\p{L}_-]{0,20})?)?$/u;
/** A key this long, or with a digit inside, may be a token although it has the form of a name. */
const MAY_BE_TOKEN = /[a-z]{16}|\d[a-z]/i;
/** Too short, too long or too hard to say to be a word. */
const NO_WORD = /^.{1,2}$|.{21}|^[^aeiouy]+$|[b-df-hj-np-tv-xz]{5}/;
/** What may stand beside the entries of a map. */
const TALLY = /^(total|count|totalcount|size)$/;

/** What the name of a field often ends in, and the name of a person or a thing does not. */
const USUAL_ENDINGS = new Set([
  ...ID_WORDS,
  ...KEY_WORDS,
  ...`address amount at author billing body by category city colour color content count country created currency data
  datum date description destination detail email enabled end entry error from href info item kind label level limit
  link list location message meta metadata mode next offset ok origin owner page path price quantity reason receiver
  recipient record result role sender shipping size source start state status success tag target text time timestamp
  title to token total type updated uri url user username value version`.split(/\s+/),
]);

/** The names of all the fields that a spec declares, anywhere. */
export function vocabularyOf(schemas: Schemas): Set<string> {
  const names = new Set<string>();
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    if (isObject(value) && isObject(value.properties)) for (const name in value.properties) names.add(name);
    Object.values(value).forEach(visit);
  };
  visit(schemas);
  return names;
}

/** The values that each key has in the objects at one place. */
export type Members = Map<string, Json[]>;

/** For the keys of one reply that its schema does not declare. */
export class KeySorter {
  readonly #vocabulary: Set<string>;
  /** What the route calls its records: `pet` for `/pets/7`. */
  readonly #nouns: string[];
  /** In lower case. */
  readonly #sent: Set<string>;

  constructor(vocabulary: Set<string>, { operation, request, inputs }: Result) {
    const { path, query = '' } = splitUrl(request?.url ?? '');
    const plurals = segmentsOf(path).filter((segment) => singular(segment) !== segment);
    const inBody = leavesOf(tryParseJson(request?.body ?? '') ?? null).flatMap(({ value }) => value);
    const values = [...inBody, ...new URLSearchParams(query).values(), ...inputs.map(({ value }) => value)];
    this.#vocabulary = vocabulary;
    this.#nouns = (operation ? segmentsOf(operation.key).filter((one) => !one.includes('{')) : plurals).map(nounOf);
    this.#sent = new Set([...values, ...segmentsOf(path)].map((value) => String(value).toLowerCase()));
  }

  isFieldName(key: string): boolean {
    if (!NAME.test(key)) return false;
    const mayBeData = this.#sent.has(key.toLowerCase()) || looksRandom(key);
    return !mayBeData || this.#isFamiliar(key);
  }

  /** Whether the keys or the values show that objects with these members, and no declared field, are maps. */
  showsMap(members: Members): boolean {
    const keys = [...members.keys()];
    const names = keys.filter((key) => this.isFieldName(key));
    if (names.length * 2 <= keys.length) return true;
    if (names.length < keys.length && haveOneType(members)) return true;
    const entries = keys.filter((key) => !TALLY.test(normalName(key)));
    if (keys.every((key) => members.get(key)?.every((value) => isNamed(value, key)))) return true;
    const records = entries.flatMap((key) => members.get(key) ?? []);
    return entries.length > 1 && areAlike(records) && this.familiarShareOf(entries) < 1;
  }

  /** Whether nothing speaks for fields: the values have one type, and most keys are unusual. */
  mayBeMap(members: Members): boolean {
    return haveOneType(members) && this.familiarShareOf([...members.keys()]) < 0.5;
  }

  familiarShareOf(keys: string[]): number {
    return keys.filter((key) => this.#isFamiliar(key)).length / keys.length;
  }

  #isFamiliar(key: string): boolean {
    const ending = singular(wordsOf(key).at(-1) ?? '');
    return this.#vocabulary.has(key) || USUAL_ENDINGS.has(ending) || this.#nouns.includes(nounOf(key));
  }
}

function looksRandom(key: string): boolean {
  if (!MAY_BE_TOKEN.test(key)) return false;
  const words = wordsOf(key.replace(/\d+/, '_'));
  const noise = words.filter((word) => NO_WORD.test(word));
  return noise.join('').length * 2 > words.join('').length;
}

function haveOneType(members: Members): boolean {
  const values = [...members.values()].flat().filter((value) => value !== null);
  return new Set(values.map((value) => typeOf(value).replace('integer', 'number'))).size <= 1;
}

/** As in `{ ann: { login: 'ann' } }`. */
function isNamed(record: Json, key: string): boolean {
  return (
    isObject(record) &&
    Object.entries(record).some(([field, value]) => value === key && !/type|kind|object/i.test(field))
  );
}

/** Whether all are objects, and most fields of the smallest are in each. */
function areAlike(values: Json[]): boolean {
  if (!values.every(isObject)) return false;
  const smallest = values.map((value) => Object.keys(value)).reduce((a, b) => (b.length < a.length ? b : a));
  const shared = smallest.filter((name) => values.every((value) => Object.hasOwn(value, name)));
  return shared.length * 2 > smallest.length;
}
