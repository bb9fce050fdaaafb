import { type ReviewedJournal, titleIn } from '../../analysis/index.js';
import type { PrepareReporter } from '../../types.js';
import { fileReporter } from '../file.js';
import { type Room, Shelf, jsonBlock } from './blocks.js';
import { frame } from './document.js';
import { type Row, failsTheRun } from './model.js';
import { detailOf, rowMaker } from './rows.js';
import { summaryOf } from './summary.js';
import { Topics } from './topics.js';

const MB = 1_000_000;
const ROWS_IN_A_BLOCK = 1000;

/** Failures have room of their own, so that no number of passing tests crowds one out. */
const ROOM = { failures: { rows: 10 * MB, details: 20 * MB }, others: { rows: 10 * MB, details: 10 * MB } };

export const prepare: PrepareReporter = fileReporter('index.html', render);

/** Each result is written as it is read. The summary, which needs them all, comes last. */
export function* render(journal: ReviewedJournal, room: Record<keyof typeof ROOM, Room> = ROOM): Iterable<string> {
  const { opening, closing } = frame();
  const [failures, others] = [new Shelf('f', room.failures), new Shelf('o', room.others)];
  const [toRow, topics] = [rowMaker(journal), new Topics()];
  const rows: Row[] = [];

  yield opening;
  for (const result of journal.results()) {
    const row = toRow(result);
    const topicsBefore = topics.listed.length;
    const own = topics.add(result, row.state, titleIn(journal, result));
    if (own.length > 0) row.topics = own;

    const shelf = failsTheRun(row.state) ? failures : others;
    const hasNewCause = topics.listed.slice(topicsBefore).some(({ kind }) => failsTheRun(kind));
    if (shelf.put(row, () => detailOf(result, journal), hasNewCause)) rows.push(row);
    yield* shelf.flush();
    if (rows.length === ROWS_IN_A_BLOCK) yield jsonBlock('rows', rows.splice(0));
  }
  yield* [...failures.flush(true), ...others.flush(true), jsonBlock('rows', rows)];

  const leftOut = {
    rows: failures.leftOut.rows + others.leftOut.rows,
    details: failures.leftOut.details + others.leftOut.details,
  };
  const summary = summaryOf(journal, topics, leftOut);
  yield jsonBlock('summary', summary) + closing(summary);
}
