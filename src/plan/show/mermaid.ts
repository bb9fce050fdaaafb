import { capturesOf } from '../../model/index.js';
import { sectionsOf } from '../sections.js';
import type { Plan } from '../types.js';
import { actionOf } from '../warnings.js';

/** Mermaid reads markup even between quotes, so all but plain characters become its numeric entities. */
function label(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} /._-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}

/** A flowchart: a box for each folder, and an arrow for each value that one step hands to another. */
export function planAsMermaid(plan: Plan): string[] {
  const boxes: string[] = [];
  const arrows = new Set<string>();
  const captors = new Map<string, string>();
  let count = 0;
  for (const [index, { name, steps }] of sectionsOf(plan).entries()) {
    boxes.push(`  subgraph folder${index}[${label(name)}]`);
    for (const step of steps) {
      const { skip, sources } = step;
      const id = `step${(count += 1)}`;
      boxes.push(`    ${id}[${label(actionOf(step))}]${skip ? ':::skipped' : ''}`);
      for (const { variable = '' } of sources) {
        if (captors.has(variable)) arrows.add(`  ${captors.get(variable)} -->|${label(variable)}| ${id}`);
      }
      for (const { variable } of capturesOf(step)) captors.set(variable, id);
    }
    boxes.push('  end');
  }
  return ['flowchart LR', ...boxes, ...arrows, '  classDef skipped stroke-dasharray: 4 4, opacity: 0.5'];
}
