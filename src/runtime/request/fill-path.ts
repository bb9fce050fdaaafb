// Fills the variables of a path, so that no value changes the route unless it is meant to.
import {
  VARIABLE_PATTERN,
  escapeComponent,
  isDynamicVariable,
  mayHoldVariable,
  soleVariable,
} from '../../core/index.js';
import type { VariableValues } from '../values.js';
import { escapeDots, escapeSegments } from './escape.js';
import { SIMPLE, toPhrase } from './styles.js';

/** A path segment. A slash in the name of a variable does not end it. */
const SEGMENT = new RegExp(`(?:${VARIABLE_PATTERN}|[^/])+`, 'g');

/** The `2` of `shelves/1/books/2`, for `books`. Undefined if the text is no name in that collection. */
export function idInName(name: string, collection: string): string | undefined {
  const [id, before] = name.split('/').reverse();
  return before === collection && id ? id : undefined;
}

/** Gives the way to escape each variable's value. */
export function escapeInPath(values: VariableValues): (text: string, variable: string) => string {
  return (text, variable) => {
    const use = values.nameInPath(variable);
    // The path has a slash before the value already.
    if (use && 'whole' in use) return escapeSegments(text.replace(/^\/+/, ''));
    const id = use && idInName(text, use.idAfter);
    return escapeComponent(id ?? text);
  };
}

export function fillPath(template: string, values: VariableValues): string {
  return template.replace(SEGMENT, (segment) => {
    if (!mayHoldVariable(segment)) return segment;
    const name = soleVariable(segment);
    const value = name === undefined || isDynamicVariable(name) ? undefined : values.peek(name);
    const text = Array.isArray(value)
      ? toPhrase('', value, SIMPLE, escapeComponent)
      : values.text(segment, escapeInPath(values));
    // Without its id, a request for one record would go to all of them.
    if (text === '' && name !== undefined) values.markUnusable(name);
    return escapeDots(text);
  });
}
