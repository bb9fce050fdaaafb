// Writes the changes that would make each spec match its server, as OpenAPI Overlay documents.
import { mkdir, readdir, rm } from 'node:fs/promises';
import { dirname, join, parse, relative, resolve, sep } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { isUrl, parseUrl, publicName } from '../../../config/index.js';
import { count, printable } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import { loadApi } from '../../../openapi/index.js';
import type { PrepareReporter, ReporterContext } from '../../types.js';
import { toYaml } from '../../yaml.js';
import { locationOf } from '../file.js';
import { actionsFor } from './actions.js';
import { SpecDraft } from './draft.js';
import { type Unexpressed, propose } from './propose.js';
import { proposeForRequests } from './requests.js';

const FILE = 'drift.overlay.yaml';

export const prepare: PrepareReporter = (context) => ({
  async report(journal) {
    const { host } = context;
    const say = (line: string): unknown => host.out.write(`${printable(line)}\n`);
    const specs = new Set(journal.suites.flatMap(({ spec }) => spec?.file ?? []));
    const draft = new SpecDraft();
    const unexpressed: Unexpressed[] = [];
    for (const file of specs) {
      const spec = await loadApi(...accessTo(file, context));
      const ofRequests = journal.suites.flatMap((suite) => (suite.spec?.file === file && suite.requestDrift) || []);
      unexpressed.push(...proposeForRequests(spec, ofRequests, draft));
      unexpressed.push(...propose(spec, () => resultsFor(file, journal), draft));
    }

    const first = locationOf(FILE, context);
    await removeEarlier(resolve(host.cwd, first));
    const files: string[] = [];
    for (const [name, { before, after }] of draft.files) {
      const actions = [...actionsFor(before, after, draft.reasons)];
      if (actions.length === 0) continue;
      const file = numbered(first, files.length + 1);
      const path = resolve(host.cwd, file);
      const overlay = {
        overlay: '1.0.0',
        info: { title: `What the server sent, and ${name} does not allow`, version: '1.0.0' },
        extends: isUrl(name) ? name : encodeURI(relative(dirname(path), resolve(host.cwd, name)).replaceAll(sep, '/')),
        actions,
        ...(files.length === 0 && unexpressed.length > 0 && { 'x-unexpressed': unexpressed }),
      };
      await mkdir(dirname(path), { recursive: true });
      await writeFileAtomic(path, toYaml(overlay));
      files.push(file);
      const shown = relative(host.cwd, path);
      say(
        `Drift: ${shown.startsWith('..') ? path : shown} has ${count(actions.length, 'action')} for ${name}, to review.`,
      );
    }
    if (files.length === 0)
      say(`Drift: ${specs.size > 0 ? 'no change to the spec is proposed' : 'this run has no spec'}.`);
    for (const { operation, finding, why } of unexpressed) say(`  Not expressed: ${operation}: ${finding}: ${why}.`);
    return { files };
  },
});

/** The journal names a spec without the credentials that fetch it. */
function accessTo(file: string, { host: { cwd }, specs = [] }: ReporterContext): Parameters<typeof loadApi> {
  const given = specs.find(({ spec }) => spec && isUrl(spec) && publicName(parseUrl(spec).url) === file);
  return [given?.spec ?? file, { cwd, headers: given?.specHeader }];
}

function* resultsFor(spec: string, journal: Journal): Iterable<Result> {
  const suites = new Set(journal.suites.filter((suite) => suite.spec?.file === spec).map(({ name }) => name));
  for (const result of journal.results()) if (suites.has(result.suite)) yield result;
}

/** An overlay changes one document, so each further file gets `drift.overlay.2.yaml` and so on. */
function numbered(file: string, number: number): string {
  const { dir, name, ext } = parse(file);
  return number === 1 ? file : join(dir, `${name}.${number}${ext}`);
}

/** Removes the overlays of an earlier run, which could be mistaken for this run's. */
async function removeEarlier(first: string): Promise<void> {
  const there = new Set((await readdir(dirname(first)).catch(() => [])).map((name) => join(dirname(first), name)));
  for (let number = 1; there.has(numbered(first, number)); number++) await rm(numbered(first, number));
}
