import { capturesOf, sendsRequest } from '../../model/index.js';
import { type Plan, sectionsOf } from '../types.js';
import { actionLine } from './text.js';

/** Mermaid reads markup even between quotes, so all but plain characters become its numeric entities. */
function label(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} /._-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}

/** A flowchart: a box for each folder, and an arrow for each value that one step hands to another. */
export function planAsMermaid(plan: Plan): string[] {
  const boxes: string[] = [];
  const arrows = new Set<string>();
  const producers = new Map<string, string>();
  let count = 0;
  for (const [index, { name, steps }] of sectionsOf(plan).entries()) {
    boxes.push(`  subgraph folder${index}[${label(name)}]`);
    for (const step of steps) {
      const { skip, sources } = step;
      count += 1;
      const id = `step${count}`;
      const actor = sendsRequest(step) && step.actor !== undefined ? ` as ${step.actor}` : '';
      boxes.push(`    ${id}[${label(actionLine(step) + actor)}]${skip ? ':::skipped' : ''}`);
      for (const { variable = '' } of sources) {
        if (producers.has(variable)) arrows.add(`  ${producers.get(variable)} -->|${label(variable)}| ${id}`);
      }
      for (const { variable } of capturesOf(step)) producers.set(variable, id);
    }
    boxes.push('  end');
  }
  return ['flowchart LR', ...boxes, ...arrows, '  classDef skipped stroke-dasharray: 4 4, opacity: 0.5'];
}
