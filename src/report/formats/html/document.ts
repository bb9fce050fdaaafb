// The frame around the page's data: its policy, its style, its script, and what shows where no script may run.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Markup, count, html, printable } from '../../../core/index.js';
import { STATES, type Summary } from './model.js';

const STYLES = ['base', 'overview', 'tests', 'detail', 'charts'];

const require = createRequire(import.meta.url);
// A browser hashes what it has parsed, and its parser turns CRLF into LF.
const readOwn = (name: string): string =>
  readFileSync(require.resolve(`#html/${name}`), 'utf8').replaceAll('\r\n', '\n');
const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export function frame(): { opening: string; closing(summary: Summary): string } {
  const style = STYLES.map((name) => readOwn(`${name}.css`)).join('');
  const script = readOwn('page.js');
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const opening = [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    '<title>waybill report</title>',
    `<style>${style}</style>`,
    '<body>\n',
  ].join('\n');
  return { opening, closing: (summary) => `${plainSummary(summary).text}\n<script>${script}</script>\n` };
}

/** Jenkins and some other viewers of artifacts forbid scripts. Elsewhere the script replaces this. */
function plainSummary({ title, headline, notices, counts, topics }: Summary): Markup {
  const figures = STATES.filter((state) => counts[state] > 0).map((state) => `${counts[state]} ${state}`);
  const kinds = [...STATES, 'warning'].flatMap((kind) => topics.filter((topic) => topic.kind === kind));
  const lines = kinds.map(
    ({ kind, title, source, tests }) => `${kind}, ${count(tests, 'test')}: ${title}${source ? ` (${source})` : ''}`,
  );
  return html`<main id="plain">
    <h1>${printable(title)}: ${headline}</h1>
    ${[figures.join(', '), ...notices].map((line) => html`<p>${printable(line)}</p>`)}
    <ul>
      ${lines.map((line) => html`<li>${printable(line)}</li>`)}
    </ul>
    <p>Scripts are switched off here. Download this file and open it to see each test.</p>
  </main>`;
}
