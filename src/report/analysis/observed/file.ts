import { InputError, type Keys, type Place, cached } from '../../../core/index.js';
import { PROBE_KINDS, type ProbeKind } from '../../../model/index.js';
import { entryKey, mapOf, readGateFile, writeGateFile } from '../gate-file.js';
import { pathOf, stepsOf } from './paths.js';

const VERSION = 1;

/** Only the loss of what `always` came fails a run. */
export type Constancy = 'always' | 'optional';

export interface TestName {
  suite: string;
  key: string;
  /** Its operation's key, if that is not its own. */
  operation?: string;
  probe?: ProbeKind;
  role?: 'setup';
}

/** What the file holds of one test. */
export interface ObservedTest extends TestName {
  /** For a list: whether it showed the record that the run had just created. */
  newRecord?: Constancy;
  /** By status, then by path. Each status that came is there, even without a field. */
  fields: Map<string, Map<string, Constancy>>;
  /** The line of the entry, or of a part of it. Absent for one that is not written yet. */
  placeOf?(...keys: Keys): Place;
}

/** Entries by `entryKey`. */
export type ObservedTests = Map<string, ObservedTest>;

export interface ObservedFile {
  tests: ObservedTests;
  /** The `group` of each suite that has one. Only a run of that group can miss the whole suite. */
  groups: Map<string, string>;
}

const CONSTANCY = { enum: ['always', 'optional'] };
const TEST = {
  type: ['object', 'null'],
  additionalProperties: false,
  properties: {
    operation: { type: 'string' },
    probe: { enum: PROBE_KINDS },
    role: { enum: ['setup'] },
    newRecord: CONSTANCY,
    fields: mapOf(mapOf(CONSTANCY)),
  },
};
const SCHEMA = {
  type: 'object',
  required: ['version', 'suites'],
  additionalProperties: false,
  properties: {
    version: { type: ['integer', 'string'], minimum: VERSION, pattern: `^${VERSION}$` },
    groups: mapOf({ type: 'string' }),
    suites: mapOf(mapOf(TEST)),
  },
};

type MapOf<Value> = Record<string, Value> | null;
type Entry = Pick<ObservedTest, 'operation' | 'probe' | 'role' | 'newRecord'> & { fields?: MapOf<MapOf<Constancy>> };

/** Undefined for an empty file. */
export async function readObserved(file: string, cwd: string): Promise<ObservedFile | undefined> {
  const source = await readGateFile(file, cwd, { version: VERSION, code: 'observed-too-new', schema: SCHEMA });
  if (source.value === null) return undefined;

  const tests: ObservedTests = new Map();
  const { groups, suites } = source.value as { groups?: MapOf<string>; suites: MapOf<MapOf<Entry | null>> };
  for (const [suite, entries] of Object.entries(suites ?? {})) {
    for (const [key, entry] of Object.entries(entries ?? {})) {
      const placeOf = (...keys: Keys): Place => source.placeOf(['suites', suite, key, ...keys]);
      tests.set(entryKey(suite, key), { ...entry, suite, key, fields: readFields(entry?.fields, placeOf), placeOf });
    }
  }
  return { tests, groups: new Map(Object.entries(groups ?? {})) };
}

function readFields(written: Entry['fields'], placeOf: (...keys: Keys) => Place): ObservedTest['fields'] {
  const fields: ObservedTest['fields'] = new Map();
  for (const [status, paths] of Object.entries(written ?? {})) {
    if (!/^\d{3}$/.test(status)) refuse(`"${status}" is no status such as 200.`, placeOf('fields', status));
    const ofStatus = cached(fields, status, () => new Map());
    for (const [path, constancy] of Object.entries(paths ?? {})) {
      const steps = stepsOf(path);
      if (!steps)
        refuse(`"${path}" is no path such as $.owner.name, $[*].id or $.stock.*.`, placeOf('fields', status, path));
      ofStatus.set(pathOf(steps), constancy);
    }
  }
  return fields;
}

function refuse(message: string, place: Place): never {
  throw new InputError({ code: 'observed-invalid', message, place, hint: 'Correct the line, or delete it.' });
}

/** Sorted and with one field on each line, so that a diff shows what changed and no more. */
export async function writeObserved(file: string, cwd: string, { tests, groups }: ObservedFile): Promise<void> {
  const suites = new Map<string, Map<string, Entry>>();
  for (const { suite, key, operation, probe, role, newRecord, fields } of tests.values()) {
    const replies = [...fields].map(([status, paths]) => [status, sorted(paths)] as const);
    const entry = { operation, probe, role, newRecord, fields: replies.length > 0 ? sorted(replies) : undefined };
    cached(suites, suite, () => new Map()).set(key, entry);
  }
  const named = [...suites].map(([suite, entries]) => [suite, sorted(entries)] as const);
  const grouped = [...groups].filter(([suite]) => suites.has(suite));
  const document = {
    version: VERSION,
    groups: grouped.length > 0 ? sorted(grouped) : undefined,
    suites: sorted(named),
  };
  await writeGateFile(file, cwd, document);
}

function sorted<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  return Object.fromEntries([...entries].toSorted(([a], [b]) => (a < b ? -1 : 1)));
}
