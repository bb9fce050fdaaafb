// Writes the changes that would make each spec match its server, as OpenAPI Overlay documents.
import { mkdir } from 'node:fs/promises';
import { dirname, join, parse, relative, resolve, sep } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { isUrl, parseGitLocation, shortPath } from '../../../config/index.js';
import { count, printable, shellWord } from '../../../core/index.js';
import type { Journal, Suite } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import type { PrepareReporter } from '../../types.js';
import { toYaml } from '../../yaml.js';
import { locationOf } from '../file.js';
import { isAmongFiles, removeReport } from '../written.js';
import { actionsFor } from './actions.js';
import { SpecDraft } from './draft.js';
import { type Unexpressed, propose } from './propose.js';
import { proposeForRequests } from './requests.js';
import { loadAgain, specsOf } from './specs.js';

const FILE = 'drift.overlay.yaml';

export const prepare: PrepareReporter = (context) => ({
  async report(journal) {
    const { cwd, out } = context.host;
    const say = (line: string): unknown => out.write(`${printable(line)}\n`);
    const specs = specsOf(journal);
    const draft = new SpecDraft();
    const unexpressed: Unexpressed[] = [];
    for (const ofRun of specs) {
      const spec = await loadAgain(ofRun, context);
      const ofRequests = ofRun.suites.flatMap(({ requestDrift = [] }) => requestDrift);
      unexpressed.push(...proposeForRequests(spec, ofRequests, draft));
      unexpressed.push(...propose(spec, () => resultsOf(ofRun.suites, journal), draft));
    }

    const first = locationOf(FILE, context);
    const applied = specs.flatMap(({ overlays }) => overlays);
    const kept = applied.map((name) => resolve(cwd, name));
    // The overlays of an earlier run could be mistaken for this run's.
    removeReport(resolve(cwd, first), kept);
    const names = namesFrom(first, (name) => isAmongFiles(resolve(cwd, name), kept));
    const files: string[] = [];
    const shown = (file: string): string => shortPath(resolve(cwd, file), cwd);
    for (const { name, before, after } of draft.files) {
      const actions = [...actionsFor(before, after, draft.reasons)];
      if (actions.length === 0) continue;
      const file = names.next().value;
      const path = resolve(cwd, file);
      const overlay = {
        overlay: '1.0.0',
        info: { title: `What the server sent, and ${name} does not allow`, version: '1.0.0' },
        extends: referenceTo(name, dirname(path), cwd),
        actions,
        ...(files.length === 0 && unexpressed.length > 0 && { 'x-unexpressed': unexpressed }),
      };
      await mkdir(dirname(path), { recursive: true });
      await writeFileAtomic(path, toYaml(overlay));
      files.push(file);
      say(`Drift: ${shown(file)} has ${count(actions.length, 'action')} for ${name}, to review.`);
    }
    if (files.length === 0) {
      say(`Drift: ${specs.length > 0 ? 'no change to the spec is proposed' : 'this run has no spec'}.`);
    } else if (specs.length === 1) {
      const flags = [...applied, ...files.map(shown)].map((name) => `--overlay ${shellWord(name)}`);
      say(`  To try the changes, run with: ${flags.join(' ')}`);
    }
    for (const { operation, finding, why } of unexpressed) say(`  Not expressed: ${operation}: ${finding}: ${why}.`);
    return { files };
  },
});

function* resultsOf(suites: Suite[], journal: Journal): Iterable<Result> {
  const names = new Set(suites.map(({ name }) => name));
  for (const result of journal.results()) if (names.has(result.suite)) yield result;
}

/** An overlay changes one document, so each further file gets `drift.overlay.2.yaml` and so on. */
function* namesFrom(first: string, isTaken: (file: string) => boolean): Generator<string, never> {
  const { dir, name, ext } = parse(first);
  for (let number = 1; ; number++) {
    const file = number === 1 ? first : join(dir, `${name}.${number}${ext}`);
    if (!isTaken(file)) yield file;
  }
}

/** The `extends` of an overlay in `folder`. A file of a git revision is named by its place in the checkout. */
function referenceTo(name: string, folder: string, cwd: string): string {
  if (isUrl(name)) return name;
  const path = resolve(cwd, parseGitLocation(name)?.path ?? name);
  return encodeURI(relative(folder, path).replaceAll(sep, '/')).replace(/[#?]/g, encodeURIComponent);
}
