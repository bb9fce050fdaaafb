import { resolve } from 'node:path';
import { checkReporterOptions, checkWritable, groupByReporter, whyUnwritable } from '../../config/index.js';
import { type Diagnostic, type Host, InputError, didYouMean, messageOf, print } from '../../core/index.js';
import { DIFF_COMMENT_BYTES, locationOf, writeReport } from '../../report/index.js';
import { type DiffSettings, diffOptions } from '../options.js';
import type { Diff } from '../types.js';
import { printDiff } from './cli.js';
import { describeCounts } from './entries.js';
import { reportToGitHub } from './github.js';
import { renderJson } from './json.js';
import { renderMarkdown } from './markdown.js';

const FILES = {
  json: { name: 'diff.json', render: renderJson },
  markdown: { name: 'diff.md', render: (diff: Diff) => [renderMarkdown(diff, DIFF_COMMENT_BYTES)] },
};
const NAMES = ['cli', ...Object.keys(FILES), 'github'];

type Report = (diff: Diff) => Promise<{ files: string[]; unwritten: Diagnostic[] }>;

/** Checks the reporters' settings, and writes nothing. */
export async function prepareReports(settings: DiffSettings, host: Host): Promise<Report> {
  const { reporters, reportDir } = settings;
  const unknown = reporters.find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    const hint = `${didYouMean(unknown, NAMES) ?? ''} Its reporters are ${NAMES.join(', ')}.`.trim();
    throw new InputError({ code: 'unknown-reporter', message: `"diff" has no reporter "${unknown}".`, hint });
  }
  const given = groupByReporter(settings.reporterOptions);
  const wanted: { file: string; render(diff: Diff): Iterable<string> }[] = [];
  for (const [reporter, { name, render }] of Object.entries(FILES).filter(([one]) => reporters.includes(one))) {
    const options = given[reporter] ?? {};
    checkReporterOptions(reporter, options, ['export']);
    const file = locationOf(name, { host, reportDir, options });
    await checkWritable(file, 'file', host.cwd);
    wanted.push({ file, render });
  }
  const isInActions = host.env.GITHUB_ACTIONS === 'true' && reporters === diffOptions.reporters.default;

  return async (diff) => {
    if (reporters.includes('cli')) printDiff(diff, host);
    else print(host.out, describeCounts(diff));
    if (isInActions || reporters.includes('github')) await reportToGitHub(diff, host);
    const written: Awaited<ReturnType<Report>> = { files: [], unwritten: [] };
    for (const { file, render } of wanted) {
      try {
        await writeReport(resolve(host.cwd, file), render(diff));
        written.files.push(file);
      } catch (error) {
        const message = `Cannot write here: ${whyUnwritable(error) ?? messageOf(error)}`;
        written.unwritten.push({ code: 'output-unwritable', message, place: { file } });
      }
    }
    return written;
  };
}
