// The one way by which a value gets into a script.

/** JavaScript that is written as it is. Only a user's own text may become one. */
export class Code {
  constructor(readonly source: string) {}
}

const WIDTH = 110;

/** What would end a line or a `<script>`, or read as a comment with a case id. */
const TROUBLE = /[\u007F-\u009F\u2028\u2029]|<(?=\/script|!--)|\/(?=\/\s*\w+\s*:)/gi;

function quote(text: string): string {
  const inner = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (mark) => (mark === '\\"' ? '"' : mark === "'" ? "\\'" : mark))
    .replace(TROUBLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${inner}'`;
}

function quoteKey(key: string): string {
  if (key === '__proto__') return `[${quote(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);
}

/** A JavaScript expression for a value: on one line where that fits, unless `asBlock`. */
export function toLiteral(value: unknown, indent = '', asBlock = false): string {
  if (value instanceof Code) return value.source;
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `BigInt('${value}')`;
  if (typeof value !== 'object' || value === null) return String(value);

  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const members = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => (isList ? '' : `${quoteKey(key)}: `) + toLiteral(item, inner));
  const [open, close] = isList ? '[]' : '{}';
  if (members.length === 0) return `${open}${close}`;
  const line = isList ? `[${members.join(', ')}]` : `{ ${members.join(', ')} }`;
  if (!asBlock && inner.length + line.length <= WIDTH && !line.includes('\n')) return line;
  return `${open}\n${members.map((member) => `${inner}${member},\n`).join('')}${indent}${close}`;
}

/** Text for a `//` comment, which can neither end it nor start another. */
export function toComment(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').replace(/\/(?=\/)/g, '/ ');
}
