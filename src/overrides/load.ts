import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { readSource } from '../config/index.js';
import { type Diagnostic, InputError, formatPlace } from '../core/index.js';
import { checkOverrides } from './check.js';
import { toOverrides } from './convert.js';
import type { OverridesSource } from './entry-reader.js';
import { portableName } from './portable.js';
import type { OperationRule, Overrides, Positioned } from './types.js';

/** Reads overrides files, and folders of them, in the order given. Reports the faults of all of them at once. */
export async function loadOverrides(
  locations: string[],
  cwd: string,
  workingDir = cwd,
  { mayLackFiles }: Pick<OverridesSource, 'mayLackFiles'> = {},
): Promise<Overrides> {
  const files = (await Promise.all(locations.map((location) => filesAt(location, cwd)))).flat();
  const { parts, faults } = await readEach(files, cwd, async (file) => {
    const read = await readSource(file, { cwd });
    const source = { ...read, cwd, workingDir, mayLackFiles, portableFile: portableName(read.name, files, cwd) };
    await checkOverrides(source);
    return toOverrides(source);
  });
  const scenarios = parts.flatMap((part) => part.scenarios);
  const invariants = parts.flatMap((part) => part.invariants);
  const actors = parts.flatMap((part) => part.actors);
  const fixtures = parts.flatMap((part) => Object.entries(part.fixtures));
  const namedFixtures = fixtures.map(([name, { placeOf }]) => ({ name, placeOf }));
  faults.push(
    ...repeatedNames('scenario', scenarios),
    ...repeatedNames('invariant', invariants),
    ...repeatedNames('fixture', namedFixtures),
    ...repeatedNames('actor', actors),
  );
  if (faults.length > 0) throw new InputError(...faults);
  return {
    variables: Object.fromEntries(parts.flatMap(({ variables }) => Object.entries(variables))),
    setup: parts.flatMap(({ setup }) => setup),
    rules: learnedFirst(parts.flatMap(({ rules }) => rules)),
    targets: parts.flatMap(({ targets }) => targets),
    teardown: parts.flatMap(({ teardown }) => teardown),
    scenarios,
    invariants,
    fixtures: Object.fromEntries(fixtures),
    actors,
    access: parts.flatMap(({ access }) => access),
  };
}

/** A later rule wins, and the user's own must, whatever the order of the files. */
export function learnedFirst(rules: OperationRule[]): OperationRule[] {
  return [...rules.filter(({ learned }) => learned), ...rules.filter(({ learned }) => !learned)];
}

/**
 * Reads the files in turn and collects their faults. A file that is named twice is read once, so its steps run once.
 */
export async function readEach<Part>(
  files: string[],
  cwd: string,
  read: (file: string) => Promise<Part>,
): Promise<{ parts: Part[]; faults: Diagnostic[] }> {
  const parts: Part[] = [];
  const faults: Diagnostic[] = [];
  for (const file of new Map(files.map((name) => [resolve(cwd, name), name])).values()) {
    try {
      parts.push(await read(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  return { parts, faults };
}

/** A name is how reports and other entries refer to one, so a later one may not replace or shadow it. */
export function repeatedNames(kind: string, entries: (Positioned & { name: string })[]): Diagnostic[] {
  const firsts = new Map(entries.toReversed().map((entry) => [entry.name.normalize(), entry]));
  return entries.flatMap((entry) => {
    const first = firsts.get(entry.name.normalize()) ?? entry;
    if (first === entry) return [];
    const message = `The ${kind} "${entry.name}" is defined at ${formatPlace(first.placeOf())} already.`;
    return { code: 'duplicate-name', message, place: entry.placeOf(), hint: 'Rename one of the two.' };
  });
}

export async function filesAt(location: string, cwd: string): Promise<string[]> {
  const names = await readdir(resolve(cwd, location)).catch(() => undefined);
  // Not a folder. If it is no readable file either, reading it will say why.
  if (!names) return [location];
  const files = names.filter((name) => /^[^.].*\.(ya?ml|json)$/i.test(name)).sort();
  if (files.length > 0) return files.map((name) => join(location, name));
  throw new InputError({
    code: 'empty-overrides-folder',
    message: 'This folder holds no .yaml, .yml or .json file.',
    place: { file: location },
    hint: 'Folders inside it are not read: name each of them.',
  });
}
