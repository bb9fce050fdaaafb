// Tells the names of fields from the keys of maps, where the spec does not. A map's keys are data: they must not be
// stored, and they come and go. So in doubt a key is data.
import { type Json, isObject, leavesOf, segmentsOf, splitUrl, tryParseJson } from '../core/index.js';
import type { Result } from '../model/index.js';
import { ID_WORDS, KEY_WORDS, nounOf, singular, wordsOf } from '../plan/index.js';
import { type Schemas, typeOf } from '../schema/index.js';

/** Words with at most one short number, as in `line2` or `sha256_url`. Ids, dates, addresses and tokens have more. */
const NAME = /^[$@_#]{0,2}\p{L}[\p{L}_:-]{0,39}(\d{1,3}([_-][\p{L}_-]{1,20})?)?$/u;

/** What the name of a field often ends in, and the name of a person or a thing does not. */
const USUAL_ENDINGS = new Set([
  ...ID_WORDS,
  ...KEY_WORDS,
  ...`address amount at author body by category city colour color content count country created currency data datum date
  description detail email enabled entry error href info item kind label level limit link list location message meta
  metadata mode next offset ok owner page path price quantity reason record result role size state status success tag
  text time timestamp title token total type updated uri url user username value version`.split(/\s+/),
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
    return NAME.test(key) && (!this.#sent.has(key.toLowerCase()) || this.#isFamiliar(key));
  }

  /** A record may hold the entries of a map beside its fields, as `{ total, ann: {…}, bob: {…} }` does. */
  fieldsAmong(members: Map<string, Json[]>): string[] {
    const names = [...members.keys()].filter((key) => this.isFieldName(key));
    const strange = names.filter((name) => !this.#isFamiliar(name) && members.get(name)?.every(isObject));
    const areEntries = strange.length > 1 && areAlike(strange.flatMap((name) => members.get(name) ?? []));
    return areEntries ? names.filter((name) => !strange.includes(name)) : names;
  }

  /** Whether objects with these members, and no declared field, are maps. */
  isMap(members: Map<string, Json[]>): boolean {
    const keys = [...members.keys()];
    const names = keys.filter((key) => this.isFieldName(key));
    if (names.length * 2 <= keys.length) return true;
    const values = [...members.values()].flat().filter((value) => value !== null);
    if (new Set(values.map(kindOf)).size > 1) return false;
    if (names.length < keys.length) return true;
    const familiar = names.filter((name) => this.#isFamiliar(name));
    return familiar.length < (keys.length > 1 && areAlike(values) ? keys.length : keys.length / 2);
  }

  #isFamiliar(key: string): boolean {
    const ending = singular(wordsOf(key).at(-1) ?? '');
    return this.#vocabulary.has(key) || USUAL_ENDINGS.has(ending) || this.#nouns.includes(nounOf(key));
  }
}

function kindOf(value: Json): string {
  return typeOf(value).replace('integer', 'number');
}

/** Whether there are objects among the values, and all have the same keys. */
function areAlike(values: Json[]): boolean {
  return new Set(values.filter(isObject).map((value) => Object.keys(value).sort().join())).size === 1;
}
