// The start of an HTML page that needs no other file. The report and the monitor's status page both use it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Markup, cached, html } from '../../core/index.js';

interface DocumentOptions {
  title: string;
  /** Style sheets in dist/html. They follow kit.css. */
  styles: string[];
  /** The only script that may run. The caller puts it into the body. */
  script?: string;
  refreshSeconds?: number;
}

const require = createRequire(import.meta.url);
const assets = new Map<string, string>();

/** A file of dist/html. It is read once, so that a running monitor outlives an upgrade of the package. */
export function readAsset(name: string): string {
  // A browser hashes what it has parsed, and its parser turns CRLF into LF.
  const read = (): string => readFileSync(require.resolve(`#html/${name}`), 'utf8').replaceAll('\r\n', '\n');
  return cached(assets, name, read);
}

/** Everything up to `<body>`. The Content-Security-Policy allows the page's own style and script, and no request. */
export function documentStart({ title, styles, script, refreshSeconds }: DocumentOptions): Markup {
  const style = ['kit.css', ...styles].map(readAsset).join('');
  const policy = [
    "default-src 'none'",
    `script-src ${script === undefined ? "'none'" : hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    ...(refreshSeconds ? [`<meta http-equiv="refresh" content="${refreshSeconds}">`] : []),
    '<link rel="icon" href="data:,">',
    html`<title>${title}</title>`.text,
    `<style>${style}</style>`,
    '<body>\n',
  ];
  return new Markup(lines.join('\n'));
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
