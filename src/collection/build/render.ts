// Fills the templates of the scripts. They are compiled as the package is built.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Handlebars from 'handlebars';
import { toComment, toLiteral } from '../literal.js';
import type { ScriptEvent } from '../types.js';

const require = createRequire(import.meta.url);
export const readOwn = (name: string): string => readFileSync(require.resolve(name), 'utf8').replaceAll('\r\n', '\n');

const helpers = {
  literal: (value: unknown) => toLiteral(value),
  block: (value: unknown) => toLiteral(value, '', true),
  comment: (text: string) => toComment(text),
};
let templates: Record<string, Handlebars.TemplateDelegate> | undefined;

export function render(listen: string, name: string, context: object): ScriptEvent {
  templates ??= require('#templates') as Record<string, Handlebars.TemplateDelegate>;
  const template = templates[name] as Handlebars.TemplateDelegate;
  return { listen, script: { type: 'text/javascript', exec: template(context, { helpers }).trimEnd().split('\n') } };
}
