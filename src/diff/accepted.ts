// The file of breaks that a team has decided on.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkSource, checkWritable, parseSource, readText, writing } from '../config/index.js';
import { InputError, type Json, type Place, isObject, stringifyJson } from '../core/index.js';
import { toYaml, writeReport } from '../report/index.js';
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
    reason: { type: 'string', pattern: '\\S', patternErrorMessage: 'must say why the break is meant' },
  },
};
const SCHEMA = {
  type: ['object', 'null'],
  additionalProperties: false,
  properties: {
    version: { enum: [VERSION, String(VERSION)] },
    accepted: { type: ['array', 'null'], items: ENTRY },
  },
};

interface Entry extends ChangeKey {
  reason: string;
}

export interface AcceptedBreaks {
  file: string;
  text: string;
  entries: Entry[];
  placeOf(entry: Entry): Place;
}

/** A file that does not exist accepts nothing. */
export async function readAccepted(file: string, cwd: string): Promise<AcceptedBreaks> {
  const text = existsSync(resolve(cwd, file)) ? await readText(file, cwd) : '';
  const source = parseSource(file, text);
  const { value } = source;
  if (isObject(value) && Number(value.version) > VERSION) {
    throw new InputError({
      code: 'breaks-too-new',
      message: `This file has version ${value.version}, and this waybill reads up to version ${VERSION}.`,
      place: source.placeOf(['version']),
      hint: 'Use the version of waybill that wrote it.',
    });
  }
  const faults = await checkSource(source, SCHEMA);
  if (faults.length > 0) throw new InputError(...faults);
  const entries = (value as unknown as { accepted?: Entry[] | null } | null)?.accepted ?? [];
  return { file, text, entries, placeOf: (entry) => source.placeOf(['accepted', entries.indexOf(entry)]) };
}

/** An editor may change the kind of a space, or how an accent is encoded. */
const comparable = (value: Json): string => fingerprint(value).normalize().replace(/\s+/g, ' ');

/** An entry that leaves out `keyword`, `from` or `to` takes any. */
function covers(entry: Entry, change: SpecChange): boolean {
  if (entry.rule !== change.rule || comparable(entry.at.trim()) !== comparable(change.at)) return false;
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
  const keys = open.map(({ rule, at, keyword, from, to }) => ({ rule, at, keyword, from, to, reason }));
  const added = [...new Map(keys.map((entry) => [stringifyJson(entry as Json), entry])).values()];
  if (added.length === 0) return false;
  const { file } = accepted;
  await checkWritable(file, 'file', cwd);
  await writing(file, () => writeReport(resolve(cwd, file), [withEntries(accepted, added)]));
  return true;
}

/** New entries go after the text that is there, which keeps its comments. Only if that is no valid YAML is all rewritten. */
function withEntries({ file, text, entries }: AcceptedBreaks, added: Entry[]): string {
  const accepted = [...entries, ...added];
  const document = { version: VERSION, accepted };
  if (/\.json$/i.test(file)) return `${stringifyJson(document as unknown as Json, 2)}\n`;

  const start = text.trim() === '' ? `version: ${VERSION}\n` : `${text.trimEnd()}\n`;
  const indented = (by: string): string => toYaml(added).replace(/^(?=.)/gm, by);
  const indent = /^( *)- /m.exec(text)?.[1] ?? '  ';
  const holdsAll = (candidate: string): boolean => {
    try {
      const { value } = parseSource(file, candidate);
      return isObject(value) && Array.isArray(value.accepted) && value.accepted.length === accepted.length;
    } catch {
      return false;
    }
  };
  return [start + indented(indent), `${start}accepted:\n${indented('  ')}`].find(holdsAll) ?? toYaml(document);
}
