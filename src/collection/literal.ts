// The one way by which a value gets into a script.

/** JavaScript that is written as it is. Only a user's own text may become one. */
export class Code {
  constructor(readonly source: string) {}
}

const WIDTH = 110;

/** What would end a line or a `<script>`, or read as a comment with a case id. */
const TROUBLE = /[\u007F-\u009F\u2028\u2029]|<(?=\/script|!--)|\/(?=\/\s*\w+\s*:)/gi;

/** What cannot stand between single quotes as it is. */
const SPECIAL = /['\\\p{Cc}\p{Surrogate}]/gu;
const PLAIN = /^[\w .,:{}$[\]*-]*$/;

function quote(text: string): string {
  if (PLAIN.test(text)) return `'${text}'`;
  const inner = text
    .replace(SPECIAL, (mark) => (mark === "'" ? "\\'" : JSON.stringify(mark).slice(1, -1)))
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
  const members: string[] = [];
  for (const key of Object.keys(value)) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) members.push((isList ? '' : `${quoteKey(key)}: `) + toLiteral(item, inner));
  }
  if (members.length === 0) return isList ? '[]' : '{}';
  const line = isList ? `[${members.join(', ')}]` : `{ ${members.join(', ')} }`;
  if (!asBlock && inner.length + line.length <= WIDTH && !line.includes('\n')) return line;
  const block = `\n${inner}${members.join(`,\n${inner}`)},\n${indent}`;
  return isList ? `[${block}]` : `{${block}}`;
}

/** Text for a `//` comment, which can neither end it nor start another. */
export function toComment(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').replace(/\/(?=\/)/g, '/ ');
}
