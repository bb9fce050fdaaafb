import { printable, shorten } from '../../core/index.js';
import type { Result } from '../../model/index.js';
import { classedHeadlineOf, describeWarning, exchangeOf, transcript } from '../../report/index.js';

const MAX_ATTACHMENT = 200_000;

export function oneLine(text: string, limit: number): string {
  return shorten(printable(text.trim()), limit);
}

export function isWrong({ verdict }: Result): boolean {
  return verdict === 'failed' || verdict === 'errored';
}

/** The exchange, why the test did not pass, and its warnings. */
export function remarksOf(result: Result): string[] {
  return [
    exchangeOf(result),
    result.verdict === 'passed' ? '' : classedHeadlineOf(result),
    ...result.warnings.map((warning) => `Warning: ${describeWarning(warning)}`),
  ].filter(Boolean);
}

/** Markdown takes an indented block as it is. */
export function markdownBlock(lines: string[], limit: number): string {
  return shorten(lines.map((line) => `    ${printable(line)}`).join('\n'), limit);
}

export interface Attachment {
  name: string;
  text: string;
}

/** The request and the reply of a test that went wrong. */
export function attachmentOf(result: Result): Attachment | undefined {
  if (!result.request || !isWrong(result)) return undefined;
  return { name: `exchange-${result.id}.txt`, text: shorten(transcript(result), MAX_ATTACHMENT) };
}

export function attachmentForm(field: string, attachments: Attachment[]): FormData {
  const form = new FormData();
  for (const { name, text } of attachments) form.append(field, new Blob([text], { type: 'text/plain' }), name);
  return form;
}

export function defaultTitle(startedAt: number): string {
  return `Automated run ${new Date(startedAt).toISOString()}`;
}
