import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { checkSource, parseSource, readText } from '../../../config/index.js';
import { InputError, isObject } from '../../../core/index.js';
import { toYaml } from '../../yaml.js';
import type { KnownFailure } from '../baseline-review.js';

const VERSION = 1;

export const EMPTY_BASELINE = `${JSON.stringify({ version: VERSION, suites: {} }, null, 2)}\n`;

/** Entries by `idOf`. */
export type Baseline = Map<string, KnownFailure>;

/** Normalised, because an editor may change the kind of a space or how an accent is encoded. */
export function idOf({ suite, test, failure }: KnownFailure): string {
  return [suite, test, failure].join('\0').normalize().replace(/\s+/g, ' ');
}

// In YAML, a map or a list whose last line was deleted is null.
const mapOf = (values: object): object => ({ type: ['object', 'null'], additionalProperties: values });
const SCHEMA = {
  type: 'object',
  required: ['version', 'suites'],
  additionalProperties: false,
  properties: {
    version: { type: ['integer', 'string'], minimum: VERSION, pattern: `^${VERSION}$` },
    suites: mapOf(mapOf({ type: ['array', 'null'], items: { type: 'string' } })),
  },
};
type Suites = Record<string, Record<string, string[] | null> | null> | null;

export async function readBaseline(file: string, cwd: string): Promise<Baseline> {
  const source = parseSource(file, await readText(file, cwd));
  const { value } = source;
  if (value === null) return new Map();
  if (isObject(value) && typeof value.version === 'number' && value.version > VERSION) {
    throw new InputError({
      code: 'baseline-too-new',
      message: `This baseline has version ${value.version}, and this waybill reads up to version ${VERSION}.`,
      place: source.placeOf(['version']),
      hint: 'Use the version of waybill that wrote it.',
    });
  }
  const faults = await checkSource(source, SCHEMA);
  if (faults.length > 0) throw new InputError(...faults);
  const entries = Object.entries((value as { suites: Suites }).suites ?? {}).flatMap(([suite, tests]) =>
    Object.entries(tests ?? {}).flatMap(([test, failures]) =>
      (failures ?? []).map((failure) => ({ suite, test, failure: failure.trim() })),
    ),
  );
  return new Map(entries.map((entry) => [idOf(entry), entry]));
}

/** Sorted and with one failure on each line, so that a diff shows what changed and no more. */
export async function writeBaseline(file: string, cwd: string, baseline: Baseline): Promise<void> {
  const grouped = new Map<string, Map<string, string[]>>();
  for (const [, { suite, test, failure }] of [...baseline].toSorted(([a], [b]) => (a < b ? -1 : 1))) {
    const tests = grouped.get(suite) ?? new Map<string, string[]>();
    grouped.set(suite, tests.set(test, [...(tests.get(test) ?? []), failure]));
  }
  const suites = Object.fromEntries([...grouped].map(([suite, tests]) => [suite, Object.fromEntries(tests)]));
  const document = { version: VERSION, suites };
  const text = /\.ya?ml$/i.test(file) ? toYaml(document) : `${JSON.stringify(document, null, 2)}\n`;
  const path = resolve(cwd, file);
  await mkdir(dirname(path), { recursive: true });
  await writeFileAtomic(path, text);
}
