// Turns settings into suites that are ready to be played, for `run` and `cleanup`.
import { resolve } from 'node:path';
import { checkSchemes } from '../auth/index.js';
import {
  type Option,
  type Settings,
  type cleanupOptions,
  newmanOptions,
  readEnvironmentFile,
} from '../config/index.js';
import type { Diagnostic, Host, Json } from '../core/index.js';
import type { Invariant } from '../overrides/index.js';
import { type DataRow, type NewmanOptions, type RunnableSuite, readRows } from '../run/index.js';
import { variableSecrets } from '../secrets/index.js';
import { selectionOf } from './selection.js';
import { type PreparedSuite, type SuiteSettings, prepareSuites, schemesOf, toRunnable } from './suites/index.js';

type PrepareSettings = SuiteSettings & Settings<Omit<typeof cleanupOptions, 'forget'>>;

export async function prepareRun(
  apis: PrepareSettings[],
  { cwd, env }: Host,
): Promise<{
  suites: RunnableSuite[];
  rows: DataRow[];
  secrets: string[];
  warnings: Diagnostic[];
  invariants: Invariant[];
}> {
  const { globals, rows, columns, secrets } = await readRunData(apis[0] as PrepareSettings, cwd);
  const prepared: { suite: PreparedSuite; settings: PrepareSettings }[] = [];
  for (const settings of apis) {
    for (const suite of await prepareSuites(settings, cwd, { examples: false, env }))
      prepared.push({ suite, settings });
  }
  const schemes = [...new Set(prepared.flatMap(({ suite }) => schemesOf(suite)))];
  for (const settings of apis) checkSchemes(settings, schemes);

  const ready = prepared.map(({ suite, settings }) => {
    const { runnable, ...rest } = toRunnable(suite, settings, { globals, columns });
    return { ...rest, runnable: { ...runnable, api: suite.loaded?.api, selection: selectionOf(suite, settings) } };
  });
  return {
    suites: ready.map(({ runnable }) => runnable),
    rows,
    invariants: prepared.flatMap(({ suite }) => suite.overrides.invariants ?? []),
    secrets: [...ready.flatMap((one) => one.secrets), ...secrets],
    warnings: [...prepared.flatMap(({ suite }) => suite.warnings), ...ready.flatMap(({ warnings }) => warnings)],
  };
}

/** What all suites of a run share. */
export async function readRunData(
  { globals: globalsFile, globalVar, iterationData }: PrepareSettings,
  cwd: string,
): Promise<{ globals: Record<string, Json>; rows: DataRow[]; columns: string[]; secrets: string[] }> {
  const fromFile = globalsFile === undefined ? [] : (await readEnvironmentFile(globalsFile, cwd)).variables;
  const globals = { ...Object.fromEntries(fromFile.map(({ key, value }) => [key, value])), ...globalVar };
  const marked = fromFile.filter(({ secret }) => secret).map(({ key }) => key);
  const rows = await readRows({ iterationData, workingDir: cwd });
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return { globals, rows, columns, secrets: variableSecrets(globals, marked) };
}

/** The options that go to Newman under their own names, with absolute paths. */
export function newmanSettings(settings: Partial<Settings<typeof newmanOptions>>, cwd: string): NewmanOptions {
  const { globals: _, globalVar: __, ...passedOn } = newmanOptions;
  const entries = Object.entries<Option>(passedOn).flatMap(([name, { path }]) => {
    const value = settings[name as keyof typeof passedOn];
    return value === undefined ? [] : [[name, path ? resolve(cwd, String(value)) : value]];
  });
  return { workingDir: cwd, ...Object.fromEntries(entries) };
}
