// The work of `waybill diff`: reads both specs, compares them, and reports.
import { resolve } from 'node:path';
import { type Diagnostic, type Host, InputError, printWarnings } from '../core/index.js';
import { type LoadedApi, loadApi } from '../openapi/index.js';
import { acceptAll, readAccepted, withAccepted } from './accepted.js';
import { compareSpecs } from './compare.js';
import { prepareReports } from './formats/index.js';
import { withHits } from './impact/index.js';
import type { DiffSettings } from './options.js';
import type { Diff, Sides, SpecChange } from './types.js';

export interface DiffOutcome extends Diff {
  /** The reports that were written, and the accepted breaks if `accept` added to them. */
  files: string[];
  /** The reports that could not be written. */
  unwritten: Diagnostic[];
  warnings: Diagnostic[];
}

export async function diffSpecs(
  locations: Sides<string>,
  apis: [DiffSettings, ...DiffSettings[]],
  host: Host,
): Promise<DiffOutcome> {
  const { cwd } = host;
  const settings = settingsFor(locations.after, apis, cwd);
  const report = await prepareReports(settings, host);
  let accepted = await readAccepted(settings.acceptedBreaks, cwd);
  const reading = { cwd, headers: settings.specHeader };
  const specs = { before: await loadApi(locations.before, reading), after: await loadApi(locations.after, reading) };
  const warnings = gapsIn(specs);
  printWarnings(host.err, warnings);

  const { changes: found, warnings: ofConsumers } = await withHits(compareSpecs(specs), specs, settings, host);
  printWarnings(host.err, ofConsumers);
  warnings.push(...ofConsumers);
  const isAdded = settings.accept !== undefined && (await acceptAll(found, settings.accept, accepted, cwd));
  if (isAdded) accepted = await readAccepted(accepted.file, cwd);
  const { changes, unusedAcceptances } = withAccepted(found, accepted);
  const counts = countsOf(changes);
  const status = counts.breaking > 0 ? 'failed' : 'passed';
  const diff: Diff = {
    status,
    old: nameOf(specs.before),
    new: nameOf(specs.after),
    counts,
    changes,
    unusedAcceptances,
  };
  const { files, unwritten } = await report(diff);
  return { ...diff, files: isAdded ? [accepted.file, ...files] : files, unwritten, warnings };
}

/** Of several APIs in waybill.yaml, the one whose spec is the new one. */
function settingsFor(location: string, apis: [DiffSettings, ...DiffSettings[]], cwd: string): DiffSettings {
  if (apis.length === 1) return apis[0];
  const own = apis.find(({ spec }) => spec !== undefined && resolve(cwd, spec) === resolve(cwd, location));
  if (own) return own;
  throw new InputError({
    code: 'usage',
    message: 'waybill.yaml has several APIs, and the new spec is that of none',
    hint: `Say whose overlays and overrides apply with --api: ${apis.map(({ apiName }) => apiName).join(', ')}.`,
  });
}

/** These warnings stand for a part of a spec that was not read, and so not compared. `run` and `build` print the others. */
const GAPS = /^(operation-not-read|webhooks-not-tested|bad-pattern|overlay-no-match|dangling-ref|ref-loop)$/;

function gapsIn({ after }: Sides<LoadedApi>): Diagnostic[] {
  return after.warnings.filter(({ code }) => GAPS.test(code));
}

function nameOf({ api, locate }: LoadedApi): Diff['old'] {
  return { file: locate('#').file, version: api.version };
}

function countsOf(changes: SpecChange[]): Diff['counts'] {
  const counts = { breaking: 0, warning: 0, accepted: 0, compatible: 0 };
  for (const { level, accepted } of changes) counts[accepted ? 'accepted' : level] += 1;
  return counts;
}
