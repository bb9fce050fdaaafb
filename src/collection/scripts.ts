import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Handlebars from 'handlebars';
import { stringifyJson, variablesIn } from '../core/index.js';
import type { Expectation, PlannedInvariant, Serialisation, Step } from '../model/index.js';
import type { ObserveOptions, PrepareOptions, Shared } from '../runtime/index.js';
import { digest } from './ids.js';
import { Code, toComment, toLiteral } from './literal.js';
import type { ScriptEvent } from './types.js';
import { INVARIANTS_HEADING, OBSERVE_HEADING, SHARED_ENDING, SHARED_HEADING } from './walk.js';

/** What a step's scripts need to know beyond the step. */
export interface Setting {
  folder: string;
  /** It is the first step of the run. */
  first: boolean;
  operationId?: string;
  styles: Record<string, Serialisation>;
  exposes?: boolean;
  watched?: boolean;
}

const require = createRequire(import.meta.url);
const readOwn = (name: string): string => readFileSync(require.resolve(name), 'utf8').replaceAll('\r\n', '\n');

const helpers = {
  literal: (value: unknown) => toLiteral(value),
  block: (value: unknown) => toLiteral(value, '', true),
  comment: (text: string) => toComment(text),
};
const templates = new Map<string, Handlebars.TemplateDelegate>();

function render(listen: string, name: string, context: object): ScriptEvent {
  let template = templates.get(name);
  if (!template) {
    const { compile } = require('handlebars') as typeof Handlebars;
    templates.set(name, (template = compile(readOwn(`#templates/${name}.hbs`), { noEscape: true })));
  }
  return { listen, script: { type: 'text/javascript', exec: template(context, { helpers }).trimEnd().split('\n') } };
}

/** The script that defines the global `waybill`. */
export function sharedScript(data: Shared, planned: PlannedInvariant[]): ScriptEvent {
  const bundle = readOwn('#sandbox').trim();
  const shared = stringifyJson(data);
  const invariants = planned.length > 0 ? writeInvariants(planned, '    ') : '';
  const build = digest(bundle, shared, invariants).slice(0, 12);
  const frame = { heading: SHARED_HEADING, ending: SHARED_ENDING };
  return render('prerequest', 'shared', { ...frame, build, bundle, shared, invariants });
}

/** For a collection that has its shared code already. */
export function invariantsScript(planned: PlannedInvariant[]): ScriptEvent {
  return render('prerequest', 'invariants', { heading: INVARIANTS_HEADING, invariants: writeInvariants(planned, '') });
}

export function observeScript(options: ObserveOptions): ScriptEvent {
  return render('test', 'observe', { heading: OBSERVE_HEADING, options });
}

function writeInvariants(planned: PlannedInvariant[], indent: string): string {
  const runnable = planned.map((one) => ({ ...one, expectations: one.expectations.map(toRunnable) }));
  return toLiteral(runnable, indent, true);
}

function toRunnable(expectation: Expectation): object {
  return 'that' in expectation ? { ...expectation, holds: toFunction(expectation.that) } : expectation;
}

export function stepScripts(step: Step, setting: Setting): ScriptEvent[] {
  const { folder, first, operationId, styles, exposes, watched } = setting;
  const { key, role, operation, skip, fresh, fallbacks, optional, captures, cleans, expectations = [] } = step;
  const { security } = step.request;
  const prepare: PrepareOptions = {
    key,
    role: role === 'test' ? undefined : role,
    folder,
    operation,
    operationId,
    probe: step.probe,
    rabbit: step.rabbit,
    skip,
    after: step.after,
    watched: watched || undefined,
    command: step.command && true,
    cleans,
    madeBy: step.madeBy,
    credentials: step.credentials,
    security: security.some((alternative) => Object.keys(alternative).length > 0) ? security : undefined,
    fresh,
    fallbacks,
    optional,
    styles,
    needs: [...new Set(expectations.flatMap(variablesOf))].filter(
      (name) => !captures?.some((made) => made.variable === name),
    ),
    captures,
    exposes: exposes && !!captures?.length ? true : undefined,
  };
  const { status, promised, claim, retry, creates, removes } = step;
  const expect = expectations.map(toRunnable);
  const judge = withoutEmpty({ status, promised, claim, expect, retry, creates, removes });

  const sources = step.sources.flatMap(({ variable, step: maker }) =>
    variable && maker ? [`{{${variable}}} comes from "${maker}"`] : [],
  );
  const cases = Object.entries(step.cases ?? {}).flatMap(([system, ids]) =>
    ids.length > 0 ? [`${system}: ${ids.join(', ')}`] : [],
  );
  return [
    render('prerequest', 'prepare', { first, sources: [...new Set(sources)], options: withoutEmpty(prepare) }),
    render('test', 'judge', { cases, options: Object.keys(judge).length > 0 && judge }),
  ];
}

function withoutEmpty(options: object): object {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => !isEmpty(value)));
}

function variablesOf(expectation: Expectation): string[] {
  if ('that' in expectation) return [...expectation.that.matchAll(/\bvars\.(\w+)/g)].map(([, name]) => name as string);
  return variablesIn('schema' in expectation ? expectation.schema : expectation.equals);
}

function toFunction(that: string): Code {
  const expression = that.trim().replace(/;+$/, '');
  // It may end in a comment.
  return new Code(
    `({ body, status, headers, request, vars }) => (${expression}${expression.includes('//') ? '\n' : ''})`,
  );
}
