// Tells the scripts that are as waybill wrote them, and gives the data that they pass to the runtime.
// A runner can then call its own copy of the runtime, and need not run any code of the collection.
import type { AnyNode } from 'acorn';
import { acorn } from '../../core/index.js';
import type { StepManifest } from '../../model/index.js';
import type { JudgeOptions, PrepareOptions, RunnableInvariant } from '../../runtime/index.js';
import { buildOf, isSharedCode, manifestOf, scriptDigest } from '../manifest.js';
import { fromLiteral, holdsCode } from '../read-literal.js';
import type { Item, ScriptEvent } from '../types.js';
import { scriptText } from '../walk.js';
import { writeSharedScript } from './scripts.js';

const SYNTAX = { ecmaVersion: 'latest' } as const;
const GLOBALS = ['pm', 'setTimeout', '{ pm, console, setTimeout }'];

export interface SharedArguments {
  /** `Shared`, as JSON. */
  shared: string;
  hasMessages: boolean;
  /** A list for each call of `always`. A user's expression in one stays text, so only a sandbox can check it. */
  invariants: RunnableInvariant[][];
}

export interface StepArguments {
  /** It starts the run. */
  first: boolean;
  prepare: PrepareOptions;
  judge?: JudgeOptions;
}

/** Those that would do something. Postman's app adds empty ones. */
export function activeScripts({ event = [] }: Pick<Item, 'event'>): ScriptEvent[] {
  return event.filter((one) => !one.disabled && scriptText(one).trim() !== '');
}

/** Undefined unless the collection's scripts are the shared code of this very release, and invariants after it. */
export function sharedArguments(collection: Pick<Item, 'event'>): SharedArguments | undefined {
  const [code, ...others] = activeScripts(collection);
  const shared = code && isSharedCode(code) ? readSharedCode(code) : undefined;
  const added = others.map(readInvariants);
  if (!shared || added.includes(undefined)) return undefined;
  return { ...shared, invariants: [...shared.invariants, ...(added as RunnableInvariant[][])] };
}

/** Undefined unless the request has the two scripts that its manifest tells of, and they hold only data. */
export function stepArguments(item: Item, step: StepManifest): StepArguments | undefined {
  const scripts = activeScripts(item);
  const before = scripts.find(({ listen }) => listen === 'prerequest');
  const after = scripts.find(({ listen }) => listen === 'test');
  if (scripts.length !== 2 || !before || !after) return undefined;
  if (scriptDigest(before) !== step.prepareDigest || scriptDigest(after) !== step.judgeDigest) return undefined;

  // Anyone can write a digest, so the scripts must also be nothing but the calls.
  const calls = [before, after].flatMap(callsIn);
  if (!/^(start )?prepare judge$/.test(calls.map(({ method }) => method).join(' '))) return undefined;
  if (holdsCode(calls)) return undefined;
  const [prepare, judge] = calls.slice(-2).map(({ args: [options] }) => options);
  return { first: calls.length === 3, prepare: prepare as PrepareOptions, judge: judge as JudgeOptions | undefined };
}

/** Takes the data out, and has it written again. That gives the same script only if nothing else was changed. */
function readSharedCode(event: ScriptEvent): SharedArguments | undefined {
  const text = scriptText(event);
  const [, shared] = argumentsAt(text, /(?<=^\s*return )runtime\.create\(/m);
  const [invariants = []] = argumentsAt(text, /^[ \t]*waybill\.always\(/m);
  if (typeof shared !== 'string' || !Array.isArray(invariants)) return undefined;
  const hasMessages = /^[ \t]*waybill\.plugIn\(/m.test(text);
  const again = writeSharedScript(shared, invariants, { hasMessages, built: buildOf({ event: [event] }) });
  return scriptDigest(again) === scriptDigest(event) ? { shared, hasMessages, invariants: [invariants] } : undefined;
}

function readInvariants(event: ScriptEvent): RunnableInvariant[] | undefined {
  if (event.listen !== 'prerequest' || manifestOf(event)?.part !== 'invariants') return undefined;
  const [call, ...others] = callsIn(event);
  const [invariants] = call?.method === 'always' && others.length === 0 ? call.args : [];
  return Array.isArray(invariants) ? invariants : undefined;
}

/** A statement. Without `method`, it is no call of the global `waybill`. */
interface Call {
  method?: string;
  /** Without the globals that a script hands over. */
  args: unknown[];
}

function callsIn(event: ScriptEvent): Call[] {
  const text = scriptText(event);
  const sourceOf = ({ start, end }: AnyNode): string => text.slice(start, end);
  const statements = tryParse(() => acorn().parse(text, SYNTAX))?.body;
  if (!statements) return [{ args: [] }];
  return statements.map((statement) => {
    const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (call?.type !== 'CallExpression') return { args: [] };
    const method = /^waybill\.(\w+)$/.exec(sourceOf(call.callee))?.[1];
    const given = call.arguments.filter((node) => !GLOBALS.includes(sourceOf(node)));
    return { method, args: given.map((node) => fromLiteral(node, text)) };
  });
}

function argumentsAt(text: string, start: RegExp): unknown[] {
  const index = text.search(start);
  const call = index < 0 ? undefined : tryParse(() => acorn().parseExpressionAt(text, index, SYNTAX));
  return call?.type === 'CallExpression' ? call.arguments.map((node) => fromLiteral(node, text)) : [];
}

/** The sandbox reports a syntax error, as the error of its script. */
function tryParse<T extends AnyNode>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
