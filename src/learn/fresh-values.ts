// A result does not list the values that were made for its request, so they are read from the request as it was sent.
import { toText, variable } from '../core/index.js';
import type { HttpStep, Result } from '../model/index.js';
import { valueIn } from '../plan/index.js';
import { sentValues } from '../report/index.js';
import type { FreshValue } from '../schema/index.js';

/** By variable. Many have the same shape, so that is used only for a body without places, such as an upload. */
export function freshValuesOf(step: HttpStep, { request }: Result): Map<string, string> {
  if (!request) return new Map();
  const sent = sentValues(request, step.operation ?? '').map(({ section, keys, value }) => ({
    planned: toText(valueIn(step.request, { in: section === 'headers' ? 'header' : section, keys }) ?? ''),
    text: toText(value),
  }));
  const found = Object.entries(step.fresh ?? {}).flatMap(([name, recipe]) => {
    const place = sent.find(({ planned }) => planned.includes(variable(name)));
    const value = place?.text ?? shapeOf(recipe).exec(request.body ?? '')?.[0];
    return value ? [[name, value] as const] : [];
  });
  return new Map(found);
}

function shapeOf(recipe: FreshValue): RegExp {
  if (recipe.kind === 'uuid') return /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/;
  if (recipe.kind === 'integer') return new RegExp(`\\b\\d{${String(recipe.min).length},}\\b`);
  const escape = (text: string): string =>
    text.replace(/\W/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const parts = recipe.parts.map((part) =>
    typeof part === 'string' ? escape(part) : `[${escape(part.alphabet)}]{${part.length}}`,
  );
  return new RegExp(`(?<![a-zA-Z\\d])${parts.join('')}(?![a-zA-Z\\d])`);
}
