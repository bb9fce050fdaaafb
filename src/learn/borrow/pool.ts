// The values in the replies so far, which a refused request may borrow.
import { type Json, type Keys, isObject, mayHoldVariable, toJsonPath, toText } from '../../core/index.js';
import { isMark, valueOfReply } from '../../model/index.js';
import { ID_WORDS, normalName } from '../../plan/index.js';
import { isLikeAnId } from '../../report/index.js';
import { secrecyAt } from '../../secrets/index.js';
import { type Exchange, isSuccess } from '../observation.js';

const MAX_DEPTH = 5;
const MAX_VALUES = 200;
const MAX_LENGTH = 200;
/** A second item gives a choice where the first is refused, as when two fields must differ. */
const ITEMS = 2;

/** A value of a reply, as it came. */
export interface Lent {
  operation: string;
  /** How an override captures it: a JSONPath, or `header:Name`. */
  from: string;
  /** The names of the fields on the way to it. */
  names: string[];
  /** Its place in each list on the way. */
  indexes: number[];
  value: string | number | bigint;
  /**
   * - `fresh`: the run made it up, and sent it.
   * - `spelled`: it is a create's spelling of a value that was made up for it, such as a slug.
   * - `made`: a write of the run has brought it about.
   * - `below`: it was read below a record of the run, and is another for each such record.
   */
  owner?: 'fresh' | 'spelled' | 'made' | 'below';
}

type Leaf = Pick<Lent, 'from' | 'names' | 'indexes' | 'value'> & { siblings: Json[] };

export class Pool {
  /** By operation, from its latest success. */
  readonly #lent = new Map<string, Lent[]>();

  /** Each value that a round has made up. */
  readonly #fresh = new Set<string>();

  all(): Lent[] {
    return [...this.#lent.values()].flat().filter(mayBeLent);
  }

  addRound(exchanges: Exchange[]): void {
    const fresh = new Set(exchanges.flatMap((exchange) => [...exchange.fresh.values()]));
    for (const value of fresh) this.#fresh.add(value);
    const keys = new Set(
      exchanges.flatMap(({ step }) => step.captures ?? []).flatMap(({ isKey, variable }) => (isKey ? variable : [])),
    );
    const successes = exchanges.filter(({ result }) => isSuccess(result));
    for (const exchange of new Map(successes.map((one) => [one.operation, one])).values()) {
      const { operation, step } = exchange;
      const before = new Map(this.#lent.get(operation)?.map((lent) => [lent.from, lent]));
      const isBelowOwn = step.sources.some(
        ({ location, variable = '' }) => location.in === 'path' && keys.has(variable),
      );
      const ownerOf = ({ from, names, indexes, value, siblings }: Leaf): Lent['owner'] => {
        // In the next run, somebody else's record may stand at that place of the list.
        const isListed = indexes.length > 0 || from.includes('.*');
        if (isListed && !step.writes && !isBelowOwn) return undefined;
        if (fresh.has(toText(value))) return 'fresh';
        if (step.creates && isSpelling(toText(value), exchange)) return 'spelled';
        const isId = ID_WORDS.includes(normalName(names.at(-1) ?? ''));
        if (step.creates && isId && siblings.some((one) => exchange.fresh.size > 0 && fresh.has(toText(one))))
          return 'made';
        // Each round makes new records, so what stays the same was there before.
        const old = before.get(from);
        if (!old || old.value === value) return undefined;
        if (step.writes) return 'made';
        return isBelowOwn ? 'below' : undefined;
      };
      const lent = leavesOf(exchange, this.#fresh).map(({ siblings, ...leaf }) => ({
        ...leaf,
        operation,
        owner: ownerOf({ ...leaf, siblings }),
      }));
      this.#lent.set(operation, lent);
    }
  }
}

/** It has the same letters and digits, whatever its case and punctuation. */
function isSpelling(text: string, { fresh, step }: Exchange): boolean {
  return [...fresh].some(([name, value]) => isMark(step.fresh?.[name]) && normalName(value) === normalName(text));
}

function mayBeLent({ from, names, owner }: Lent): boolean {
  const isForeignSecret = owner === undefined && secrecyAt(names, 'field') === 'secret';
  const isOfTheCall = /^(x)?(request|trace|span|correlation)id$/.test(normalName(names.at(-1) ?? ''));
  return !isForeignSecret && !isOfTheCall && !mayHoldVariable(from);
}

function leavesOf({ result: { reply } }: Exchange, fresh: Set<string>): Leaf[] {
  const headers = (reply?.headers ?? []).filter(([name]) => /^x-.*-(id|key|name|code)$/i.test(name));
  const leaves: Leaf[] = headers.map(([name, value]) => ({
    from: `header:${name}`,
    names: [name],
    indexes: [],
    value,
    siblings: [],
  }));
  // A key that is an id has no place in a capture.
  const isData = (key: string | number): boolean => typeof key === 'string' && (isLikeAnId(key) || fresh.has(key));

  function visit(value: Json | undefined, keys: Keys, siblings: Json[]): void {
    if (keys.length > MAX_DEPTH || leaves.length >= MAX_VALUES) return;
    if (Array.isArray(value)) return value.slice(0, ITEMS).forEach((item, index) => visit(item, [...keys, index], []));
    if (isObject(value)) {
      const members = Object.entries(value).filter(([key], index) => index === 0 || !isData(key));
      const plainFirst = members.toSorted(
        ([, one], [, other]) => Number(typeof one === 'object') - Number(typeof other === 'object'),
      );
      const plain = members.map(([, member]) => member).filter((member) => typeof member !== 'object');
      for (const [key, member] of plainFirst) visit(member, [...keys, key], plain);
      return;
    }
    if (value === undefined || value === null || typeof value === 'boolean' || value === '') return;
    if (toText(value).length > MAX_LENGTH) return;
    leaves.push({
      from: `$${keys.map((key) => (isData(key) ? '.*' : toJsonPath([key]).slice(1))).join('')}`,
      names: keys.filter((key): key is string => typeof key === 'string' && !isData(key)),
      indexes: keys.filter((key) => typeof key === 'number'),
      value,
      siblings,
    });
  }
  visit(reply && valueOfReply(reply), [], []);
  return leaves;
}
