// The `access` table as lines of text, for the terminal and for Markdown.
import { type Colors, printable, shorten } from '../../core/index.js';
import {
  type AccessCell,
  type AccessOperation,
  type AccessTable,
  Groups,
  MARKS,
  TINTS,
  cellsIn,
  describeCell,
  describeExpected,
  describeMembers,
  describeOutcomes,
} from '../analysis/index.js';

const GAP = '  ';
const LONGEST_ACTOR = 30;

interface Layout {
  /** The most operations of a table that is shown whole, and the most reasons why a cell was not tested. */
  most: number;
  width: number;
  colors: Colors;
}

/** Lines of the same width, the heading first. */
interface Column {
  lines: string[];
  width: number;
}

/** Printable. A longer table than `most` keeps the operations that have a failure, and counts the cells of each actor. */
export function accessLines(table: AccessTable, layout: Layout): { lines: string[]; isCut: boolean } {
  const { actors, operations } = table;
  const shown = operations.length > layout.most ? operations.filter(hasFailure) : operations;
  const isPartial = shown.length < operations.length;
  const reasons = whyNotTested(table);
  const paragraphs = [
    ...(shown.length > 0 ? grids(shown, actors, layout) : []),
    isPartial ? totals(table, shown.length) : [],
    reasons.slice(0, layout.most),
  ];
  const lines = paragraphs.filter((some) => some.length > 0).flatMap((some) => ['', ...some]);
  const moreReasons = reasons.length - layout.most;
  if (moreReasons > 0) lines.push(`… and ${moreReasons} more`);
  return { lines: lines.slice(1), isCut: isPartial || moreReasons > 0 };
}

function hasFailure({ cells }: AccessOperation): boolean {
  return cells.some(({ outcome, verdict }) => outcome !== 'not-tested' && verdict !== 'passed');
}

/** Actors that do not fit beside the others get another grid. */
function grids(operations: AccessOperation[], actors: string[], { width, colors }: Layout): string[][] {
  const first = toColumn(['Operation', ...operations.map(({ key }) => printable(key))], width / 2, colors);
  const groups: Column[][] = [];
  let room = 0;
  for (const actor of actors) {
    const column = actorColumn(actor, operations, colors);
    if (GAP.length + column.width > room) {
      groups.push([first]);
      room = width - first.width;
    }
    groups.at(-1)?.push(column);
    room -= GAP.length + column.width;
  }
  const lineAt = (columns: Column[], row: number): string => columns.map(({ lines }) => lines[row]).join(GAP);
  return groups.map((columns) => first.lines.map((_, row) => lineAt(columns, row).trimEnd()));
}

function actorColumn(actor: string, operations: AccessOperation[], colors: Colors): Column {
  const own = operations.map(({ cells }) => cells.find((cell) => cell.actor === actor));
  const texts = own.map((cell) => (cell ? textOf(cell) : ''));
  const paints = own.map((cell) => cell && colors[TINTS[cell.verdict]]);
  return toColumn([shorten(printable(actor), LONGEST_ACTOR), ...texts], Infinity, colors, paints);
}

/** A text that is longer than `widest` sticks out, since a route is of no use without its end. */
function toColumn(texts: string[], widest: number, colors: Colors, paints: (Colors['red'] | undefined)[] = []): Column {
  const width = texts.reduce((most, { length }) => (length > most && length <= widest ? length : most), 0);
  const lines = texts.map((text, row) => {
    const paint = row === 0 ? colors.bold : paints[row - 1];
    return (paint?.(text) ?? text) + ' '.repeat(Math.max(width - text.length, 0));
  });
  return { lines, width };
}

/** The other outcomes say by their names what was expected. */
function textOf(cell: AccessCell): string {
  const expected = cell.outcome === 'unexpected' ? `, not ${printable(describeExpected(cell))}` : '';
  return `${MARKS[cell.verdict]} ${describeCell(cell)}${expected}`;
}

function totals(table: AccessTable, shown: number): string[] {
  const cells = cellsIn(table);
  const all = table.operations.length;
  return [
    shown > 0 ? `Only operations with a failure are shown. Of all ${all}:` : `Of ${all} operations:`,
    ...table.actors.map((actor) => {
      const own = cells.filter((cell) => cell.actor === actor);
      return printable(`${GAP}${actor}: ${describeOutcomes(own)}`);
    }),
  ];
}

function whyNotTested({ operations }: AccessTable): string[] {
  const groups = new Groups<void>();
  for (const { key, cells } of operations) {
    for (const { outcome, reason = '', actor } of cells) {
      if (outcome === 'not-tested') groups.add(reason, `${key} as ${actor}`);
    }
  }
  const largestFirst = [...groups].toSorted(([, one], [, other]) => other.size - one.size);
  return largestFirst.map(([reason, tests]) => printable(`Not tested: ${reason}  (${describeMembers(tests, 1)})`));
}
