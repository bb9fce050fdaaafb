// Fills the templates of the scripts.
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
const templates = new Map<string, Handlebars.TemplateDelegate>();

export function render(listen: string, name: string, context: object): ScriptEvent {
  let template = templates.get(name);
  if (!template) {
    const { compile } = require('handlebars') as typeof Handlebars;
    templates.set(name, (template = compile(readOwn(`#templates/${name}.hbs`), { noEscape: true })));
  }
  return { listen, script: { type: 'text/javascript', exec: template(context, { helpers }).trimEnd().split('\n') } };
}
