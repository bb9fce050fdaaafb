// The work of `waybill diff`: reads both specs, compares them, and reports.
import { resolve } from 'node:path';
import { type Diagnostic, type Host, InputError, printWarnings } from '../core/index.js';
import { type LoadedSpec, loadApi, specOptionsOf } from '../openapi/index.js';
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
  const specs = await readBoth(locations, settings, cwd);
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

async function readBoth(locations: Sides<string>, settings: DiffSettings, cwd: string): Promise<Sides<LoadedSpec>> {
  const options = { ...specOptionsOf(settings, cwd), isCompared: true };
  const after = await loadApi(locations.after, options);
  // Of the overlays for several APIs, the old spec gets those that the new one got, whatever its own name is.
  const same = settings.sharesOverlays && { overlays: after.overlays, sharesOverlays: false };
  return { before: await loadApi(locations.before, { ...options, ...same }), after };
}

/** These stand for a part of a spec that was not read, and so not compared. `run` and `build` print the others. */
const GAPS = [
  'operation-not-read',
  'bad-pattern',
  'dangling-ref',
  'ref-loop',
  'overlay-no-match',
  'overlay-other-spec',
];

function gapsIn({ before, after }: Sides<LoadedSpec>): Diagnostic[] {
  const gaps = after.warnings.filter(({ code }) => GAPS.includes(code));
  const { operations, webhooks = [] } = before.api;
  if (operations.length + webhooks.length > 0) return gaps;
  const message = 'The old spec has no operation, so nothing can break.';
  return [...gaps, { code: 'no-operations', message, place: before.locate('#/paths') }];
}

function nameOf({ api, locate }: LoadedSpec): Diff['old'] {
  return { file: locate('#').file, version: api.version };
}

function countsOf(changes: SpecChange[]): Diff['counts'] {
  const counts = { breaking: 0, warning: 0, accepted: 0, compatible: 0 };
  for (const { level, accepted } of changes) counts[accepted ? 'accepted' : level] += 1;
  return counts;
}
