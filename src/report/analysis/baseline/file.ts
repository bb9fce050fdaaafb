import { type Source, parseSource, readUntil } from '../../../config/index.js';
import { type Keys, cached, valueAt } from '../../../core/index.js';
import { mapOf, readGateFile, writeGateFile } from '../gate-file.js';
import { CAUSE } from './cause.js';
import { type Baseline, type Entry, acceptanceOf, idOf, isCause } from './entry.js';

/** Version 2 added causes, reasons and dates. A file without them stays at 1, which earlier releases read. */
const VERSION = 2;

export const EMPTY_BASELINE = `${JSON.stringify({ version: 1, suites: {} }, null, 2)}\n`;

const TEXT = { type: ['string', 'number', 'null'] };
const ACCEPTANCE = { type: ['object', 'null'], additionalProperties: false, properties: { reason: TEXT, until: TEXT } };
const entriesOf = (failure: object): object => ({
  type: ['array', 'object', 'null'],
  items: failure,
  propertyNames: failure,
  additionalProperties: ACCEPTANCE,
});
const SCHEMA = {
  type: 'object',
  required: ['version'],
  additionalProperties: false,
  properties: {
    version: { type: ['integer', 'string'], minimum: 1, pattern: `^[1-${VERSION}]$` },
    causes: mapOf(
      entriesOf({
        type: 'string',
        pattern: CAUSE.source,
        patternErrorMessage:
          'must be a place and a fault, like "Pet.tag is null", "is a string", "is missing", "is undeclared" or "breaks enum"',
      }),
    ),
    suites: mapOf(mapOf(entriesOf({ type: 'string' }))),
  },
};

export async function readBaseline(file: string, cwd: string): Promise<Baseline> {
  return baselineIn(await readGateFile(file, cwd, { version: VERSION, code: 'baseline-too-new', schema: SCHEMA }));
}

function baselineIn(source: Source): Baseline {
  const namesAt = (...keys: Keys): string[] => Object.keys(valueAt(source.value, keys) ?? {});
  const causes = namesAt('causes').flatMap((suite) => entriesAt(source, ['causes', suite], { suite }));
  const inTests = namesAt('suites').flatMap((suite) =>
    namesAt('suites', suite).flatMap((test) => entriesAt(source, ['suites', suite, test], { suite, test })),
  );
  return new Map([...causes, ...inTests].map((entry) => [idOf(entry), entry]));
}

/** A list of failures, or a map from each to its reason and date. */
function entriesAt(source: Source, keys: Keys, owner: Pick<Entry, 'suite' | 'test'>): Entry[] {
  const group = valueAt(source.value, keys) ?? [];
  if (Array.isArray(group)) return group.map((failure) => ({ ...owner, failure: String(failure).trim() }));
  return Object.keys(group).map((failure) => {
    const at = [...keys, failure];
    const reason = valueAt(source.value, [...at, 'reason']) === null ? '' : source.writtenAt([...at, 'reason']);
    return {
      ...owner,
      failure: failure.trim(),
      reason: reason?.trim() || undefined,
      until: readUntil(source, [...at, 'until']),
      place: source.placeOf(at),
    };
  });
}

/** Gives the baseline back with the places that its entries now have. */
export async function writeBaseline(file: string, cwd: string, baseline: Baseline): Promise<Baseline> {
  return baselineIn(parseSource(file, await writeGateFile(file, cwd, documentOf(baseline))));
}

/** Sorted and with one failure on each line, so that a diff shows what changed and no more. */
function documentOf(baseline: Baseline): object {
  const entries = [...baseline].toSorted(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
  const isPlain = (entry: Entry): boolean => !isCause(entry) && !acceptanceOf(entry);
  const written = (group: Entry[]): object =>
    group.every(isPlain)
      ? group.map(({ failure }) => failure)
      : Object.fromEntries(group.map((entry) => [entry.failure, acceptanceOf(entry) ?? {}]));

  const [causes, inTests] = [entries.filter(isCause), entries.filter((entry) => !isCause(entry))];
  return {
    version: entries.every(isPlain) ? 1 : VERSION,
    ...(causes.length > 0 && { causes: groupBy('suite', causes, written) }),
    suites: groupBy('suite', inTests, (ofSuite) => groupBy('test', ofSuite, written)),
  };
}

function groupBy(key: 'suite' | 'test', entries: Entry[], write: (group: Entry[]) => object): object {
  const groups = new Map<string | undefined, Entry[]>();
  for (const entry of entries) cached(groups, entry[key], () => []).push(entry);
  return Object.fromEntries([...groups].map(([name, group]) => [name, write(group)]));
}
