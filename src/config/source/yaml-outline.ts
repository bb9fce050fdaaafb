import type { EventType, State } from 'js-yaml';
import { type Outline, addChild } from './outline.js';
import { SpelledScalar } from './yaml-schema.js';

interface Part {
  line: number;
  result?: unknown;
  isKey?: boolean;
  parts: Part[];
}

/** Makes an outline from the events of one js-yaml parse. */
export function outlineYaml(
  text: string,
  parse: (listener: (event: EventType, state: State) => void) => void,
): Outline {
  const top: Part = { line: 1, parts: [] };
  const open = [top];
  // By value. An alias is the same object as its anchor, so its children have the anchor's lines.
  const known = new Map<unknown, Outline['children']>();
  const blank = /(?:[ \t\n]+|#.*)*/y;
  const colon = /[ \t]*:/y;

  function childrenOf({ result, parts }: Part): Outline['children'] {
    const outline: Outline = { line: 0 };
    if (Array.isArray(result)) {
      let index = 0;
      for (const part of parts) {
        // A bare dash is an item that raises no event.
        while (result[index] === null && part.result !== null) index++;
        addChild(outline, String(index), { line: part.line, children: known.get(part.result) });
        index++;
      }
      return outline.children;
    }
    const merged: unknown[] = [];
    for (const [index, part] of parts.entries()) {
      // Keys and values need not alternate: in a flow map, a key may have no colon and no value.
      if (!part.isKey && parts[index - 1]?.isKey) continue;
      const key = keyOf(part.result);
      const value = part.isKey && parts[index + 1]?.result;
      if (key === '<<') merged.push(value);
      else addChild(outline, key, { line: part.line, children: known.get(value) });
    }
    for (const [key, child] of merged.flat().flatMap((source) => [...(known.get(source) ?? [])])) {
      if (!outline.children?.has(key)) addChild(outline, key, child);
    }
    return outline.children;
  }

  parse((event, { position, line, result }) => {
    if (event === 'open') {
      blank.lastIndex = position;
      const skipped = blank.exec(text)?.[0] ?? '';
      open.push({ line: line + (skipped.includes('\n') ? skipped.split('\n').length : 1), parts: [] });
      return;
    }
    const part = open.pop() as Part;
    colon.lastIndex = position;
    part.isKey = colon.test(text);
    part.result = result;
    if (typeof result === 'object' && result !== null && !known.get(result)) known.set(result, childrenOf(part));
    part.parts = [];
    open.at(-1)?.parts.push(part);
  });
  const root = top.parts.find((part) => part.result !== null);
  return { line: root?.line ?? 1, children: known.get(root?.result) };
}

/** What js-yaml makes of a map in the place of a key, as in an unquoted `{{name}}`. */
export const MAP_AS_KEY = '[object Object]';

function keyOf(result: unknown): string {
  return result instanceof SpelledScalar || typeof result !== 'object' || result === null ? String(result) : MAP_AS_KEY;
}
