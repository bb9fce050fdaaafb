import { Markup, count, html, printable } from '../../../core/index.js';
import { CLASS_NAMES, type ReviewedJournal, rankedCausesOf, titleIn } from '../../analysis/index.js';
import { documentStart, readAsset } from '../../page-kit/index.js';
import type { PrepareReporter } from '../../types.js';
import { fileReporter } from '../file.js';
import { type ByteBudget, PackWriter, jsonBlock } from './blocks.js';
import { type Row, type RunSummary, STATES, failsTheRun } from './model.js';
import { detailOf, rowMaker } from './rows.js';
import { summaryOf } from './summary.js';
import { Topics } from './topics.js';

const STYLES = ['base.css', 'overview.css', 'tests.css', 'detail.css', 'charts.css', 'access.css'];
const MB = 1_000_000;
const ROWS_IN_A_BLOCK = 1000;

/** Failures have a budget of their own, so that no number of passing tests crowds one out. */
const BUDGETS = { failures: { rows: 10 * MB, details: 20 * MB }, others: { rows: 10 * MB, details: 10 * MB } };

export const prepare: PrepareReporter = fileReporter('index.html', render);

/** Each result is written as it is read. The summary, which needs them all, comes last. */
export function* render(
  journal: ReviewedJournal,
  budgets: Record<keyof typeof BUDGETS, ByteBudget> = BUDGETS,
): Iterable<string> {
  const script = readAsset('page.js');
  const [failures, others] = [new PackWriter('f', budgets.failures), new PackWriter('o', budgets.others)];
  const [toRow, topics] = [rowMaker(journal), new Topics(rankedCausesOf(journal))];
  const rows: Row[] = [];
  const accessRowIds = new Map<string, string>();

  yield documentStart({ title: 'waybill report', styles: STYLES, script }).text;
  for (const result of journal.results()) {
    const row = toRow(result);
    const topicsBefore = topics.listed.length;
    const own = topics.add(result, row.state, titleIn(journal, result));
    if (own.length > 0) row.topics = own;

    const writer = failsTheRun(row.state) ? failures : others;
    const hasNewCause = topics.listed.slice(topicsBefore).some(({ kind }) => failsTheRun(kind));
    const isListed = writer.add(row, () => detailOf(result, journal), hasNewCause);
    if (isListed) rows.push(row);
    if (isListed && result.access) accessRowIds.set(result.id, row.id);
    yield* writer.flush();
    if (rows.length === ROWS_IN_A_BLOCK) yield jsonBlock('rows', rows.splice(0));
  }
  yield* [...failures.flush(true), ...others.flush(true), jsonBlock('rows', rows)];

  const leftOut = {
    rows: failures.leftOut.rows + others.leftOut.rows,
    details: failures.leftOut.details + others.leftOut.details,
  };
  const summary = summaryOf(journal, topics, leftOut, accessRowIds);
  yield jsonBlock('summary', summary);
  yield `${plainSummary(summary).text}\n<script>${script}</script>\n`;
}

/** Jenkins and some other viewers of artifacts forbid scripts. Elsewhere the script replaces this. */
function plainSummary({ title, headline, notices, counts, topics }: RunSummary): Markup {
  const figures = STATES.filter((state) => counts[state] > 0).map((state) => `${counts[state]} ${state}`);
  const ranked = topics.toSorted((one, other) => (one.rank ?? 0) - (other.rank ?? 0));
  const kinds = [...STATES, 'warning'].flatMap((kind) => ranked.filter((topic) => topic.kind === kind));
  const lines = kinds.map((topic) => {
    const { kind, title, source, tests } = topic;
    const name = topic.class ? CLASS_NAMES[topic.class].one.toLowerCase() : kind;
    return `${name}, ${count(tests, 'test')}: ${title}${source ? ` (${source})` : ''}`;
  });
  return html`<main id="plain">
    <h1>${printable(title)}: ${headline}</h1>
    ${[figures.join(', '), ...notices].map((line) => html`<p>${printable(line)}</p>`)}
    <ul>
      ${lines.map((line) => html`<li>${printable(line)}</li>`)}
    </ul>
    <p>Scripts are switched off here. Download this file and open it to see each test.</p>
  </main>`;
}
