// Many overlays were written for tools whose JSONPath is older than RFC 9535. This puts their spellings into the RFC's.
import { QUOTED, unquote } from '../../core/index.js';

const REGEX = String.raw`(?<=(?:=~|\.match\()\s*)/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+/i?`;
const LITERAL = new RegExp(`${QUOTED}|${REGEX}`, 'g');
/** Stands for a literal, so that no rule changes the text in it. */
const SLOT = /"(\d+)"/g;
/** Such as `@.tags`, `@["0"][1]` and `#`, which is the key of what a filter looks at. */
const OPERAND = String.raw`(#|@(?:\.[\w$-]+|\[[^[\]]+\])*?)`;
const FUNCTIONS: Record<string, string> = { match: 'search', startsWith: 'starts_with', endsWith: 'ends_with' };

export function inRfcSpelling(path: string): string {
  const literals: string[] = [];
  const slot = (text: string): string => `"${literals.push(text) - 1}"`;
  const bare = path.trim().replace(LITERAL, (text) => slot(text.startsWith('/') ? patternOf(text) : unquote(text)));
  // `info.title` and `$.paths.['/pets']`.
  const rooted = bare.replace(/^(?=[a-z])/i, '$$.').replace(/(?<!\.)\.\[/g, '[');
  const spelled = splitAtBrackets(rooted).map((part) => {
    if (!part.startsWith('[')) return respellNames(part, slot);
    return /^\[\s*\?/.test(part) ? respellFilter(part, slot) : respellKeys(part, slot);
  });
  return spelled.join('').replace(SLOT, (_, index: string) => JSON.stringify(literals[Number(index)]));
}

function patternOf(regex: string): string {
  const source = regex.slice(1, regex.lastIndexOf('/'));
  return regex.endsWith('i') ? `(?i)${source}` : source;
}

/** The outermost brackets, and what stands between them. */
function splitAtBrackets(path: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of path) {
    if (character === '[' && depth++ === 0) parts.push('');
    parts[parts.length - 1] += character;
    if (character === ']' && --depth === 0) parts.push('');
  }
  return parts;
}

type Slot = (text: string) => string;

/** A number is the key of a map, such as a status, as often as the index of a list. */
function selectorOf(key: string, slot: Slot): string {
  return /^(0|[1-9]\d{0,8})$/.test(key) ? `${slot(key)},${key}` : slot(key);
}

/** `.paths./pets/{id}.get.responses.200` and `."a.b"`. */
function respellNames(names: string, slot: Slot): string {
  return names.replace(/(\.\.?)([^.*~^()\s]+)/g, (_, dots: string, name: string) => {
    const selector = name.startsWith('"') ? name : selectorOf(name, slot);
    return `${dots === '..' ? dots : ''}[${selector}]`;
  });
}

/** `[get,post]`, `[/pets]` and `[404]`. */
function respellKeys(bracket: string, slot: Slot): string {
  return bracket.replace(/(?<=[[,]\s*)(?!-)[^\s[\],"*:()]+(?=\s*[\],])/g, (key) => selectorOf(key, slot));
}

/** JavaScript's operators and methods, and the `=~` of Go's libraries. */
function respellFilter(filter: string, slot: Slot): string {
  const method = new RegExp(String.raw`${OPERAND}\.(includes|match|startsWith|endsWith)\(`, 'g');
  return filter
    .replace(/([=!]=)=/g, '$1')
    .replace(/@property\b/g, '#')
    .replace(new RegExp(String.raw`${OPERAND}\s*=~\s*("\d+")`, 'g'), 'search($1,$2)')
    .replace(method, (_, owner: string, name: string) => `${FUNCTIONS[name] ?? name}(${owner},`)
    .replace(new RegExp(String.raw`${OPERAND}\.length(?=\s*[<>=!])`, 'g'), 'length($1)')
    .replace(/(?<=@(?:\.[\w$-]+|\[[^[\]]+\])*)\.([$\d][\w$-]*)/g, (_, name: string) => `[${slot(name)}]`);
}
