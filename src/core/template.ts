import { type Json, isObject, mapStrings } from './json.js';

/** A JSON value whose strings may name `{{variables}}`. */
export type Template = Json;

/** Finds each variable, and captures its name. */
export const VARIABLE = /\{\{([^{}]+)\}\}/g;

/** The source of a regular expression for one variable, as a part of larger ones. It captures nothing. */
export const VARIABLE_PATTERN = '\\{\\{[^{}]+\\}\\}';

/** The variable that stands for one `{`, so that text from a spec can hold `{{` and stay text. */
export const BRACE = '$brace';

/** The variable for a few letters that are made anew for each request. */
export const UNIQUE = '$unique';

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

/** Postman makes the value of a dynamic variable, such as `{{$guid}}`, anew for each use. */
export function isDynamicVariable(name: string): boolean {
  return name.startsWith('$');
}

/** A quick test that looks only for the opening braces. */
export function mayHoldVariable(text: string): boolean {
  return text.includes('{{');
}

export function mayHoldDynamicVariable(text: string): boolean {
  return text.includes('{{$');
}

/** Like `mayHoldVariable`, it looks only for the opening braces. */
export function startsWithVariable(text: string): boolean {
  return text.startsWith('{{');
}

/** The names of the variables in a text, dynamic ones too. */
export function allVariablesIn(text: string): string[] {
  return mayHoldVariable(text) ? [...text.matchAll(VARIABLE)].map((match) => match[1] as string) : [];
}

/** The variables that something must set, so without the dynamic ones. */
export function variablesIn(template: Template | undefined): string[] {
  if (typeof template === 'string') return allVariablesIn(template).filter((name) => !isDynamicVariable(name));
  if (Array.isArray(template)) return template.flatMap(variablesIn);
  return isObject(template) ? Object.values(template).flatMap(variablesIn) : [];
}

/** Changes the text around a template's variables, and keeps the variables as they are. */
export function mapLiteralText(template: string, change: (text: string) => string): string {
  // The split puts each variable's name at an odd index.
  const parts = template.split(VARIABLE);
  return parts.map((part, index) => (index % 2 === 1 ? variable(part) : change(part))).join('');
}
