// The file of breaks that a team has decided on.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkWritable, writing } from '../config/index.js';
import { type Json, type Place, stringifyJson, valueAt } from '../core/index.js';
import { entryKey, readGateFile, writeGateFile } from '../report/index.js';
import { fingerprint } from '../schema/index.js';
import { RULES } from './rules.js';
import type { ChangeKey, SpecChange } from './types.js';

const VERSION = 1;

const ENTRY = {
  type: 'object',
  required: ['rule', 'at', 'reason'],
  additionalProperties: false,
  properties: {
    rule: { enum: Object.keys(RULES) },
    at: { type: 'string' },
    keyword: { type: 'string' },
    from: {},
    to: {},
    operations: { type: 'array', items: { type: 'string' } },
    reason: { type: 'string', pattern: '\\S', patternErrorMessage: 'must say why the break is meant' },
  },
};
const SCHEMA = {
  type: 'object',
  additionalProperties: false,
  properties: {
    version: { enum: [VERSION, String(VERSION)] },
    accepted: { type: ['array', 'null'], items: ENTRY },
  },
};

interface Entry extends ChangeKey {
  operations?: string[];
  reason: string;
}

export interface AcceptedBreaks {
  file: string;
  entries: Entry[];
  placeOf(entry: Entry): Place;
}

/** A file that does not exist accepts nothing. */
export async function readAccepted(file: string, cwd: string): Promise<AcceptedBreaks> {
  if (!existsSync(resolve(cwd, file))) return { file, entries: [], placeOf: () => ({ file }) };
  const source = await readGateFile(file, cwd, { version: VERSION, code: 'breaks-too-new', schema: SCHEMA });
  const entries = (valueAt(source.value, ['accepted']) ?? []) as unknown as Entry[];
  return { file, entries, placeOf: (entry) => source.placeOf(['accepted', entries.indexOf(entry)]) };
}

const comparable = (value: Json): string => entryKey(fingerprint(value));

/** An entry that leaves out `keyword`, `from`, `to` or `operations` takes any. */
function covers(entry: Entry, change: SpecChange): boolean {
  if (entry.rule !== change.rule || comparable(entry.at.trim()) !== comparable(change.at)) return false;
  const operations = entry.operations?.map(comparable);
  if (operations && change.uses.some(({ operation }) => !operations.includes(comparable(operation)))) return false;
  return (['keyword', 'from', 'to'] as const).every((key) => {
    return entry[key] === undefined || comparable(entry[key]) === comparable(change[key] ?? null);
  });
}

export function withAccepted(
  changes: SpecChange[],
  { entries, placeOf }: AcceptedBreaks,
): { changes: SpecChange[]; unusedAcceptances: Place[] } {
  const used = new Set<Entry>();
  const marked = changes.map((change) => {
    const covering = change.level === 'compatible' ? [] : entries.filter((entry) => covers(entry, change));
    for (const entry of covering) used.add(entry);
    return covering[0] ? { ...change, accepted: { reason: covering[0].reason.trim() } } : change;
  });
  return { changes: marked, unusedAcceptances: entries.filter((entry) => !used.has(entry)).map(placeOf) };
}

/** Adds an entry for each break that has none, and gives whether there was one. */
export async function acceptAll(
  changes: SpecChange[],
  reason: string,
  accepted: AcceptedBreaks,
  cwd: string,
): Promise<boolean> {
  const open = withAccepted(changes, accepted).changes.filter(
    ({ level, accepted }) => level === 'breaking' && !accepted,
  );
  const keys = open.map((change) => entryFor(change, reason));
  const added = [...new Map(keys.map((entry) => [stringifyJson(entry as unknown as Json), entry])).values()];
  if (added.length === 0) return false;
  const { file, entries } = accepted;
  await checkWritable(file, 'file', cwd);
  await writing(file, () => writeGateFile(file, cwd, { version: VERSION, accepted: [...entries, ...added] }));
  return true;
}

function entryFor({ rule, at, keyword, from, to, owner, schema, uses }: SpecChange, reason: string): Entry {
  const operations = [...new Set(uses.map(({ operation }) => operation))];
  // `200 body.id` of a shared reply, or a schema that only one field has left, may be said of another break too.
  const isNamedInFull = schema !== undefined || operations.every((operation) => operation === owner);
  return { rule, at, keyword, from, to, operations: isNamedInFull ? undefined : operations, reason };
}
