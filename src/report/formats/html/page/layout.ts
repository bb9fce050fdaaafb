// Lays a body out in lines and puts each mark on the line of its place. It works on the text and never on a parsed
// value, so that 64-bit numbers, `1.0` and doubled keys stay as they were sent, and a body that is cut still shows.
import type { Mark } from '../model.js';

const TOKEN = /"(?:[^"\\]|\\.)*(?:"|\\?$)|[{}[\],:]|[^\s"{}[\],:]+/gs;
const CLOSERS: Record<string, string> = { '{': '}', '[': ']' };

export interface Line {
  depth: number;
  tokens: [kind: 'key' | 'string' | 'literal' | 'plain' | 'missing', text: string][];
  marks: Mark[];
}

interface MarkTree {
  marks: Mark[];
  below: Map<string, MarkTree>;
}

/** An object or a list that is open. */
interface Level {
  place?: MarkTree;
  isList: boolean;
  /** Undefined while an object waits for a key. */
  key?: string;
}

export function bodyLines(body: string, marks: Mark[], isCut = false): Line[] {
  // A masked number makes the JSON invalid, but a mark below the root proves that the body was JSON.
  const wasJson = /^\s*[{[]/.test(body) && (isCut || marks.some(({ keys }) => keys?.length));
  if (wasJson || isJson(body)) return jsonLines(body.match(TOKEN) ?? [], toTree(marks));
  const whole = marks.filter(({ keys }) => keys?.length === 0);
  return body.split(/\r?\n/).map((text, at) => ({ depth: 0, tokens: [['plain', text]], marks: at === 0 ? whole : [] }));
}

function jsonLines(tokens: string[], root: MarkTree): Line[] {
  const lines: Line[] = [];
  const open: Level[] = [];
  let line: Line | undefined;
  const write = (kind: Line['tokens'][number][0], text: string, marks: Mark[] = []): void => {
    if (!line) {
      line = { depth: open.length, tokens: [], marks: [] };
      lines.push(line);
    }
    line.tokens.push([kind, text]);
    line.marks.push(...marks.splice(0));
  };

  for (const [at, token] of tokens.entries()) {
    const level = open.at(-1);
    if (token === ':') write('plain', ': ');
    else if (token === ',') {
      write('plain', token);
      line = undefined;
      if (level) level.key = level.isList ? String(Number(level.key) + 1) : undefined;
    } else if (token === '}' || token === ']') {
      const missing = missingLines(level?.place, open.length);
      lines.push(...missing);
      open.pop();
      if (missing.length === 0 && CLOSERS[tokens[at - 1] ?? ''] === token) line = lines.at(-1);
      else line = undefined;
      write('plain', token);
    } else if (level && level.key === undefined) {
      level.key = isJson(token) ? String(JSON.parse(token)) : token;
      write('key', token);
    } else {
      const place = level ? level.place?.below.get(level.key ?? '') : root;
      const opens = token === '{' || token === '[';
      const scalar = token.startsWith('"') ? 'string' : 'literal';
      write(opens ? 'plain' : scalar, token, place?.marks);
      if (!opens) continue;
      open.push({ place, isList: token === '[', key: token === '[' ? '0' : undefined });
      line = undefined;
    }
  }
  return lines;
}

/** A line for each field that the object should have had. */
function missingLines(place: MarkTree | undefined, depth: number): Line[] {
  return [...(place?.below ?? [])]
    .filter(([, { marks }]) => marks.some(({ isMissing }) => isMissing))
    .map(([key, { marks }]) => ({
      depth,
      tokens: [['missing', `${JSON.stringify(key)} is missing`]],
      marks: marks.splice(0),
    }));
}

function toTree(marks: Mark[]): MarkTree {
  const root: MarkTree = { marks: [], below: new Map() };
  for (const mark of marks.filter(({ keys }) => keys)) {
    let place = root;
    for (const key of mark.keys?.map(String) ?? []) {
      const next = place.below.get(key) ?? { marks: [], below: new Map() };
      place.below.set(key, next);
      place = next;
    }
    place.marks.push(mark);
  }
  return root;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const FOLD = { head: 24, around: 5, shortest: 10 };

/** Runs of lines. Those far from every mark are folded away; without a mark, those far from the start. */
export function fold(lines: Line[]): { lines: Line[]; isFolded: boolean }[] {
  const runs: ReturnType<typeof fold> = [];
  const head = lines.some(({ marks }) => marks.length > 0) ? 1 : FOLD.head;
  for (const [at, line] of lines.entries()) {
    const near = lines.slice(Math.max(at - FOLD.around, 0), at + FOLD.around + 1);
    const isFolded = at >= head && near.every(({ marks }) => marks.length === 0);
    const run = runs.at(-1);
    if (run?.isFolded === isFolded) run.lines.push(line);
    else runs.push({ lines: [line], isFolded });
  }
  return runs.map((run) => ({ ...run, isFolded: run.isFolded && run.lines.length >= FOLD.shortest }));
}
