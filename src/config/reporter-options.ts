import { type Diagnostic, InputError, type Json, didYouMean, toText } from '../core/index.js';
import type { Layer, Written } from './layer.js';
import { mergeLayers } from './merge.js';
import type { OptionRules, Values } from './option.js';

/** An option of a reporter that delivers to a service. It keeps the variable that the service's own tools read. */
export interface ServiceOption extends OptionRules {
  variable?: string;
  required?: {
    /** Ends the sentence "TestRail needs …". */
    what: string;
    /** By default, to set its variable. */
    hint?: string;
    /** A dry run calls no service, so it needs no credential. */
    isCredential?: boolean;
    /** Whether other options take its place. */
    unless?(values: Record<string, unknown>): boolean;
  };
}

export type ServiceOptions = Record<string, ServiceOption>;

/** A layer of what `find` gives for each option. An empty value counts as not set. */
export function layerOf<O extends ServiceOption>(
  options: Record<string, O>,
  find: (option: O, name: string) => (Omit<Written, 'raw'> & { raw?: Json }) | undefined,
): Layer {
  const layer: Layer = new Map();
  for (const [name, option] of Object.entries(options)) {
    const found = find(option, name);
    if (found?.raw === undefined || found.raw === null) continue;
    if (toText(found.raw).trim() !== '') layer.set(name, [{ ...found, raw: found.raw }]);
  }
  return layer;
}

/** Reads a service's options. It throws nothing, so that the caller can show all the `problems` at once. */
export function readServiceOptions<T extends ServiceOptions>(
  service: string,
  options: T,
  layers: Layer[],
  dryRun?: boolean,
): { values: Values<T>; problems: Diagnostic[] } {
  const code = `${service.toLowerCase()}-setting`;
  const invalid = new Map<Written, string>();
  const values = mergeLayers(options, layers, {}, (written, expected) => {
    invalid.set(written, expected);
  });

  const problems: Diagnostic[] = [];
  for (const [name, { kind, variable, required, isUsed }] of Object.entries(options)) {
    const written = layers.flatMap((layer) => layer.get(name) ?? []).at(-1);
    if (written && invalid.has(written)) {
      const found = kind.mayHoldSecret ? '' : `, not ${toText(written.raw)}`;
      const message = `${written.label} must be ${invalid.get(written)}${found}.`;
      problems.push({ code, message, place: written.place });
    }
    if (written || !required || (dryRun && required.isCredential)) continue;
    if (isUsed?.(values, '') === false || required.unless?.(values)) continue;
    problems.push({ code, message: `${service} needs ${required.what}.`, hint: required.hint ?? `Set ${variable}.` });
  }
  return { values, problems };
}

/** Turns `{ 'qase.runName': value }`, as the setting `reporterOptions` holds it, into a map for each reporter. */
export function groupByReporter<Value>(settings: Record<string, Value>): Record<string, Record<string, Value>> {
  const byReporter = new Map<string, Record<string, Value>>();
  for (const [key, value] of Object.entries(settings)) {
    const [reporter = '', ...option] = key.split('.');
    byReporter.set(reporter, { ...byReporter.get(reporter), [option.join('.')]: value });
  }
  return Object.fromEntries(byReporter);
}

/** Refuses an option that the reporter does not have, and an `export` without a value. */
export function checkReporterOptions(reporter: string, given: object, known: readonly string[]): void {
  for (const [option, value] of Object.entries(given)) {
    const flag = `--reporter-${reporter}-${option}`;
    if (!known.includes(option)) {
      const hint = didYouMean(option, known) ?? `The options are ${known.join(', ')}.`;
      throw new InputError({ code: 'reporter-option', message: `There is no option ${flag}.`, hint });
    }
    if (option === 'export' && typeof value !== 'string') {
      throw new InputError({ code: 'reporter-option', message: `${flag} needs the name of a file.` });
    }
  }
}
