// A request or a reply, with its wrong places marked.
import { count } from '../../../../core/index.js';
import type { Message } from '../../../../model/index.js';
import type { Mark } from '../model.js';
import { type Child, h, onClick, styled } from './dom.js';
import { type Line, fold, bodyLines } from './layout.js';
import { formatNumber } from './parts.js';

const DEEPEST_INDENT = 16;

export function messageView(firstLine: Line['tokens'], message: Message, marks: Mark[]): HTMLElement {
  const { body, bytes, cut } = message;
  const inFirstLine = marks.filter(({ part }) => part === 'status' || part === 'parameter');
  const inBody = marks.filter(({ part, keys }) => keys && (part === 'body' || part === 'expectation'));
  const lines = body === undefined ? [] : bodyLines(body, inBody, cut);
  const placed = new Set(lines.flatMap((line) => line.marks));
  const unplaced = inBody.filter((mark) => !placed.has(mark));
  const size = `${formatNumber(bytes)} bytes`;
  return h(
    'div.message',
    h('div.code.first', lineView({ depth: 0, tokens: firstLine, marks: inFirstLine })),
    headersView(message, marks),
    lines.length > 0 && h('div.code.body', fold(lines).map(runView)),
    cut && h('p.remark', `The journal keeps only this much of ${size}.`),
    body === undefined && bytes > 0 && h('p.remark', `A body of ${size} that is not text.`),
    unplaced.length > 0 &&
      h(
        'div.code.unplaced',
        h('p.remark', 'Not in the part that is shown:'),
        unplaced.map((mark) => lineView({ depth: 0, tokens: [['plain', mark.at ?? '']], marks: [mark] })),
      ),
  );
}

function headersView({ headers }: Message, all: Mark[]): Child {
  const headerNameOf = ({ part, at }: Mark): string => (part === 'media-type' ? 'Content-Type' : (at ?? ''));
  const marks = all.filter(({ part }) => part === 'header' || part === 'media-type');
  const lines = headers.map(([name, value]): Line => {
    const own = marks.filter((mark) => headerNameOf(mark).toLowerCase() === name.toLowerCase());
    return {
      depth: 0,
      tokens: [
        ['key', name],
        ['plain', `: ${value}`],
      ],
      marks: own,
    };
  });
  for (const mark of marks.filter((one) => !lines.some((line) => line.marks.includes(one)))) {
    lines.push({ depth: 0, tokens: [['missing', `${headerNameOf(mark)} is missing`]], marks: [mark] });
  }
  if (lines.length === 0) return undefined;
  const open = marks.length > 0 ? '' : undefined;
  return h('details', { open }, h('summary', count(headers.length, 'header')), h('div.code', lines.map(lineView)));
}

function runView({ lines, isFolded }: ReturnType<typeof fold>[number]): Child {
  if (!isFolded) return lines.map(lineView);
  const button = h('button.fold', `Show ${formatNumber(lines.length)} more lines`);
  return onClick(button, () => button.replaceWith(h('div', lines.map(lineView))));
}

function lineView({ depth, tokens, marks }: Line): HTMLElement {
  const text = tokens.map(([kind, token]) => (kind === 'plain' ? token : h(`span.${kind}`, token)));
  const tone = (['failed', 'known', 'warning'] as const).find((one) => marks.some((mark) => mark.tone === one));
  const notes = marks.map((mark) => h(`span.note.${mark.tone}`, mark.note));
  const line = tone ? h(`div.line.marked.${tone}`, h('mark', text), notes) : h('div.line', text);
  return styled(line, { '--depth': Math.min(depth, DEEPEST_INDENT) });
}
