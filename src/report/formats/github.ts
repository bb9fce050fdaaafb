// Annotations and a job summary for GitHub Actions.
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
  missingTestsOf,
  nameInSpec,
  rankedCausesOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import {
  type Annotation,
  type Annotations,
  MOST_OF_A_LEVEL,
  addToJobSummary,
  printAnnotations,
} from './github-actions.js';
import { renderMarkdown } from './markdown.js';
import { describeBaseline, listFixed } from './baseline-lines.js';
import { describeLoss } from './observed-lines.js';
import { describeEmptiness, problemsOf } from './summary.js';

export const prepare: PrepareReporter = ({ host }) => ({
  async report(journal) {
    printAnnotations(annotationsOf(journal), host);
    await addToJobSummary((room) => renderMarkdown(journal, room), host);
    return {};
  },
});
prepare.options = [];

function annotationsOf(journal: ReviewedJournal): Annotations {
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
      ...missingTestsOf(journal).map((loss) => ({
        title: 'No longer run',
        lines: [describeLoss(journal, loss)],
        place: loss.place,
      })),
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
