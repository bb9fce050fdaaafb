import { type Json, isObject, mapStrings } from './json.js';

/** A JSON value whose strings may name `{{variables}}`. */
export type Template = Json;

export const VARIABLE = /\{\{([^{}]+)\}\}/g;

/** The variable that stands for one `{`, so that text from a spec can hold `{{` and stay text. */
export const BRACE = '$brace';

export function variable(name: string): string {
  return `{{${name}}}`;
}

/** Turns outside text into a template that gives exactly that text. */
export function literalText(text: string): string {
  return text.replace(/\{(?=\{)|(?<=\{)\{/g, () => variable(BRACE));
}

export function literal(value: Json): Template {
  return mapStrings(value, literalText);
}

/** The variable that a string consists of, if it is nothing else. */
export function soleVariable(template: Template | undefined): string | undefined {
  return typeof template === 'string' ? /^\{\{([^{}]+)\}\}$/.exec(template)?.[1] : undefined;
}

/** The variables that something must set. Postman's own, such as `{{$guid}}`, are left out. */
export function variablesIn(template: Template | undefined): string[] {
  if (typeof template === 'string') {
    return [...template.matchAll(VARIABLE)].map((match) => match[1] as string).filter((name) => !name.startsWith('$'));
  }
  if (Array.isArray(template)) return template.flatMap(variablesIn);
  return isObject(template) ? Object.values(template).flatMap(variablesIn) : [];
}

/**
 * The variables that a JavaScript expression reads from `vars` without asking whether they are set, as `vars.a ?? 0`,
 * `!vars.a` and `vars.a === undefined` do. Without one of them, `body.id !== vars.id` would hold for any reply.
 */
export function variablesNeededBy(expression: string): string[] {
  const reads = [...expression.matchAll(/(?<![.\w$])vars(?:\??\.([\w$]+)|\[(['"])(.+?)\2\])/g)].map((match) => {
    const [before, after] = [expression.slice(0, match.index), expression.slice(match.index + match[0].length)];
    const isCondition = /(^|\(|&&|\|\|)\s*$/.test(before) && /^\s*(&&|\|\||\?)/.test(after);
    const isAsked = /(!|\btypeof)\s*$/.test(before) || /^\s*(\?[?.]|[!=]==?\s*(undefined|null)\b)/.test(after);
    return { name: match[1] ?? match[3] ?? '', isOptional: isCondition || isAsked };
  });
  const optional = reads.flatMap(({ name, isOptional }) => (isOptional ? [name] : []));
  return [...new Set(reads.map(({ name }) => name))].filter((name) => !optional.includes(name));
}
