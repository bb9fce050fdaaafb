// Text from a spec or a server appears only in code spans and blocks, where it cannot become markup or a mention.
import { printable, shorten } from '../../core/index.js';
import type { ListItem } from './list-item.js';

/** GitHub takes a comment of 65,536 characters. That holds the summaries of a run and of a diff, and a few words more. */
export const COMMENT_BYTES = 45_000;
export const DIFF_COMMENT_BYTES = 18_000;
/** Room for a section's title and its last line. */
const SECTION_FRAME_BYTES = 200;
const LONGEST_TEXT = 500;
const LONGEST_LINE = 2000;

export interface Section {
  title: string;
  items: Iterable<string>;
  /** It starts closed, since it does not fail the run or only adds detail. */
  isFolded?: boolean;
}

/**
 * At most `limit` bytes, but never less than the head. It is cut between items, so no block is left open. `fullList`
 * names the file that has what was cut.
 */
export function withSections(
  head: string,
  sections: Section[],
  { limit, fullList }: { limit: number; fullList: string },
): string {
  let text = `${head}\n`;
  // A section may take 70% of what is left, so that a long one leaves room for those after it.
  for (const section of sections) text += renderSection(section, (limit - Buffer.byteLength(text)) * 0.7, fullList);
  return text;
}

function renderSection({ title, items, isFolded }: Section, room: number, fullList: string): string {
  let body = '';
  let used = SECTION_FRAME_BYTES;
  let total = 0;
  let more = 0;
  for (const item of items) {
    total += 1;
    used += Buffer.byteLength(item) + 1;
    if (used > room) more += 1;
    else body += `${item}\n`;
  }
  if (total === 0 || room < SECTION_FRAME_BYTES) return '';
  if (more > 0) body += `\n… and ${more} more, which ${fullList} lists.\n`;
  if (!isFolded) return `\n### ${title}\n\n${body}`;
  return `\n<details><summary>${title} (${total})</summary>\n\n${body}\n</details>\n`;
}

export function block(lines: string[]): string {
  const text = lines.map((line) => shorten(line, LONGEST_LINE)).join('\n');
  const fence = fenceFor(text, 3);
  return `${fence}text\n${text}\n${fence}\n`;
}

export function bullet({ text, where }: ListItem): string {
  return `- ${code(text)}${where ? ` (${code(where)})` : ''}`;
}

export function code(outside: string): string {
  const text = shorten(printable(outside), LONGEST_TEXT).trim() || ' ';
  const fence = fenceFor(text, 1);
  return text.includes('`') ? `${fence} ${text} ${fence}` : fence + text + fence;
}

/** More backticks than the text has in a row, so that it cannot end its own code. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}
