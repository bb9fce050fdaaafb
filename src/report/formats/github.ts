// Annotations and a job summary for GitHub Actions.
import { appendFile, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { isUrl } from '../../config/index.js';
import { type Host, type Place, printable, shorten } from '../../core/index.js';
import {
  CLASS_NAMES,
  Groups,
  LEARN_HINT,
  type Problem,
  type RankedCause,
  type ReviewedJournal,
  describeGuesses,
  describeMembers,
  groupsOf,
  membersOf,
  nameInSpec,
  rankedCausesOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { renderMarkdown } from './markdown.js';
import { describeBaseline, describeEmptiness, listFixed, problemsOf } from './summary.js';

/** GitHub drops a step's whole summary if it is over 1 MiB. */
const SUMMARY_BYTES = 1_000_000;
/** GitHub shows at most this many annotations of each level for one step. */
const MOST_OF_A_LEVEL = 10;
const LONGEST_LINE = 1000;

interface Annotation {
  title: string;
  lines: string[];
  place?: Place;
}

export const prepare: PrepareReporter = ({ host }) => ({
  async report(journal) {
    for (const [level, annotations] of Object.entries(annotationsOf(journal))) {
      for (const annotation of withinLimit(annotations)) host.out.write(`${toCommand(level, annotation, host)}\n`);
    }
    const { GITHUB_STEP_SUMMARY: summary } = host.env;
    if (summary) await addSummary(journal, resolve(host.cwd, summary), host);
    return {};
  },
});
prepare.options = [];

/** This reporter is on by default in GitHub Actions, so a summary that cannot be written is only a warning. */
async function addSummary(journal: ReviewedJournal, file: string, host: Host): Promise<void> {
  const warn = (why: unknown): unknown => host.err.write(`warning: The job summary was not written (${why}).\n`);
  const room = SUMMARY_BYTES - ((await stat(file).catch(() => undefined))?.size ?? 0);
  if (room <= 0) warn('it is full');
  else await appendFile(file, `\n${renderMarkdown(journal, room)}`).catch((error) => warn(error.code));
}

function annotationsOf(journal: ReviewedJournal): Record<'error' | 'warning' | 'notice', Annotation[]> {
  const { errored, blocked, known, tolerated, warnings } = groupsOf(journal);
  const about = (label: string, groups: Groups<Problem>): Annotation[] =>
    [...groups.values()].map((group) => {
      const { title, finding, tolerated: why } = group.first;
      const lines = [why ? `${title} (${why})` : title, ...placeLines(finding), `In ${describeMembers(group)}`];
      return { title: `${label}: ${describeMembers(group, 1)}`, lines, place: finding?.writtenAt ?? finding?.place };
    });
  const problems = [describeEmptiness(journal) ?? [], problemsOf(journal)]
    .flat()
    .map((problem) => ({ title: 'waybill', lines: [problem] }));
  const file = journal.baseline?.file ?? '';
  const news = describeBaseline(journal);
  const entries = listFixed(journal)
    .slice(0, MOST_OF_A_LEVEL)
    .map(({ text }) => text);
  return {
    error: [
      ...problems,
      ...rankedCausesOf(journal).map(aboutCause),
      ...about('No reply', errored),
      ...about('Blocked', blocked),
    ],
    warning: [...about('Tolerated', tolerated), ...about('Warning', warnings)],
    notice: [
      ...(news ? [{ title: 'Baseline', lines: [news, ...entries], place: { file } }] : []),
      ...about('Known failure', known),
    ],
  };
}

function aboutCause(cause: RankedCause): Annotation {
  const { title, finding, message, guesses, tests, isLearnable } = cause;
  const members = membersOf(tests);
  const lines = [
    title,
    ...placeLines(finding),
    message && `The server said: ${message}`,
    guesses.length > 0 && `Guessed ${describeGuesses(guesses)}`,
    `In ${describeMembers(members)}`,
    isLearnable && LEARN_HINT,
  ];
  return {
    title: `${CLASS_NAMES[cause.class].one}: ${describeMembers(members, 1)}`,
    lines: lines.filter((line) => typeof line === 'string'),
    place: finding?.writtenAt ?? finding?.place,
  };
}

function placeLines(finding: Problem['finding']): string[] {
  const name = finding && nameInSpec(finding);
  return name ? [`At ${name}`] : [];
}

function withinLimit(annotations: Annotation[]): Annotation[] {
  if (annotations.length <= MOST_OF_A_LEVEL) return annotations;
  const kept = annotations.slice(0, MOST_OF_A_LEVEL - 1);
  return [...kept, { title: 'waybill', lines: [`${annotations.length - kept.length} more are in the job summary.`] }];
}

function toCommand(level: string, { title, lines, place }: Annotation, host: Host): string {
  const escape = (text: string): string => shorten(printable(text), LONGEST_LINE).replaceAll('%', '%25');
  const file = place && inWorkspace(place.file, host);
  const properties = Object.entries({ file, line: file && place?.line, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escape(String(value)).replaceAll(':', '%3A').replaceAll(',', '%2C')}`);
  return `::${level} ${properties.join(',')}::${lines.map(escape).join('%0A')}`;
}

/** GitHub knows a file by its path from the root of the checkout. */
function inWorkspace(file: string, { cwd, env }: Host): string | undefined {
  if (isUrl(file)) return undefined;
  const path = relative(resolve(cwd, env.GITHUB_WORKSPACE ?? ''), resolve(cwd, file));
  return isAbsolute(path) || path.split(sep)[0] === '..' ? undefined : path.split(sep).join('/');
}
