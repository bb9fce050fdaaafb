// Reads a collection of version 1, which has no manifest, by writing its scripts again as today's waybill would.
// This is the only code that knows version 1's words.
import type { AnyNode, CallExpression } from 'acorn';
import {
  type Expression,
  InputError,
  type Keys,
  type Place,
  acorn,
  parseExpression,
  tryParseJson,
} from '../core/index.js';
import type { Capture, Expectation, PlannedInvariant, Step, StepManifest } from '../model/index.js';
import { type ObserveOptions, type PrepareOptions, STATE_VARIABLE, type Shared } from '../runtime/index.js';
import {
  SECTIONS,
  hasMessageSteps,
  invariantsScript,
  observeScript,
  sharedScript,
  compileExpectation,
} from './build/index.js';
import { toLiteral } from './literal.js';
import { manifestOf, stepOf, writeManifest } from './manifest.js';
import { fromLiteral } from './read-literal.js';
import type { Collection, Item, ScriptEvent } from './types.js';
import { descriptionText, headersOf, requestsOf, scriptText, sendsWrite } from './walk.js';

const CALLS_WAYBILL = /\bwaybill\s*\.\s*(build|always|observe|prepare)\b/;
const OLD_COMMENTS = /^[ \t]*\/\/ (Made by waybill: |End of what waybill made\.).*\n?/gm;
const LISTED_INPUT = /^- `(.+)`: (?:named in the overrides$|RabbitMQ's )/gm;

type OldExpectation = Exclude<Expectation, { that: Expression }> | { that: string };
type OldInvariant = Omit<PlannedInvariant, 'expectations'> & { expectations: OldExpectation[] };
type OldPrepare = Omit<PrepareOptions, 'captures'> & { captures?: (Capture & { excuse?: string })[] };
type SharedOptions = Parameters<typeof sharedScript>[2];
type OldJudge = { promised?: object; expect?: OldExpectation[]; creates?: object; removes?: object };

/** Edits in place. Scripts that have a manifest, and those of users, stay as they are. */
export function upgradeVersion1(collection: Collection, placeOf?: (keys: Keys) => Place): Collection {
  const hasState = collection.variable?.some(({ key }) => key === STATE_VARIABLE);
  for (const folder of collection.item) {
    for (const { item } of requestsOf({ item: [folder] })) upgradeStep(item, folder);
  }
  const hasOldCode = [collection, ...collection.item].some(({ event }) => event?.some(isOld));
  if (!hasOldCode) return collection;
  // The steps come first, because their manifests tell whether the code must handle messages.
  const hasMessages = hasMessageSteps(collection);
  const built = hasState ? { inputs: listedInputs(collection) } : undefined;
  upgradeCode(collection, { hasMessages, built }, () => placeOf?.(['event']));
  for (const [index, folder] of collection.item.entries()) {
    upgradeCode(folder, { hasMessages }, () => placeOf?.(['item', index, 'event']));
  }
  return collection;
}

/** The step of one request, which is left as it is. */
export function stepOfVersion1({ event }: Item): StepManifest | undefined {
  const copy = { event: event?.map((script) => ({ ...script })) };
  upgradeStep(copy, {});
  return stepOf(copy);
}

/** Version 1 lists them in the second paragraph of its description. */
function listedInputs({ info }: Collection): string[] {
  const list = descriptionText(info.description).split('\n\n')[1] ?? '';
  return [...list.matchAll(LISTED_INPUT)].map(([, name]) => name as string);
}

function upgradeCode(
  { event = [] }: Pick<Item, 'event'>,
  options: SharedOptions,
  place: () => Place | undefined,
): void {
  for (const script of event.filter(isOld)) {
    const [create, always, observe] = findCalls(script, 'runtime.create', 'waybill.always', 'waybill.observe');
    const written = (always?.args[0] ?? []) as OldInvariant[];
    const invariants = written.map((one) => ({ ...one, expectations: one.expectations.map(toExpectation) }));
    if (create) replace(script, create, sharedScript(sharedDataOf(create, place), invariants, options));
    else if (always) replace(script, always, invariantsScript(invariants));
    else if (observe) replace(script, observe, observeScript(observe.args[1] as ObserveOptions));
  }
}

function sharedDataOf({ args: [, json] }: FoundCall, place: () => Place | undefined): Shared {
  const data = typeof json === 'string' ? tryParseJson(json) : undefined;
  if (data) return data as unknown as Shared;
  throw new InputError({
    code: 'invalid-collection',
    message: "The schemas in waybill's shared script are damaged.",
    place: place(),
    hint: 'Undo the edit, or build the collection again.',
  });
}

function upgradeStep(item: Item, folder: Item): void {
  const before = item.event?.find((script) => script.listen === 'prerequest' && isOld(script));
  const [prepare] = before ? findCalls(before, 'waybill.prepare') : [];
  const old = prepare?.args[1] as OldPrepare | undefined;
  if (!before || !prepare || typeof old?.key !== 'string') return;
  const captures = old.captures?.map(({ excuse, ...capture }) => ({ skipReason: excuse, ...capture }));
  const options = { ...old, captures };
  for (const after of item.event?.filter(({ listen }) => listen === 'test') ?? []) {
    const [judge] = findCalls(after, 'waybill.judge');
    if (!judge?.args[1]) continue;
    const { promised, expect, creates, removes, ...rest } = judge.args[1] as OldJudge;
    Object.assign(options, { creates, removes });
    replaceOptions(after, judge, {
      testSpec: promised,
      ...rest,
      expect: expect?.map(toExpectation).map(compileExpectation),
    });
  }
  replaceOptions(before, prepare, options);
  setText(before, `${writeManifest(toManifest(old, item, folder))}\n${scriptText(before)}`);
}

function toManifest(old: OldPrepare, item: Item, folder: Item): StepManifest {
  const { key, role = 'test', operation } = old;
  const isInferred = role === 'test' || key.replace(/ #\d+$/, '') === `setup: ${operation}`;
  const overridden = headersOf(item).filter(({ description }) => descriptionText(description) === 'Set by an override');
  return {
    part: 'step',
    kind: kindOf(old),
    key,
    role,
    origin: isInferred ? 'inferred' : 'user',
    writes: sendsWrite(item),
    section: folder.variable?.some((one) => one.key === 'waybill.last') ? 'last' : SECTIONS.get(old.folder),
    probe: old.probe,
    operation: operation === undefined ? undefined : { key: operation, id: old.operationId },
    mayIdle: old.after?.some(({ otherwise }) => otherwise === 'idle'),
    cleans: old.cleans,
    needsCredentials: old.security !== undefined && old.skip === undefined,
    overriddenHeaders: overridden.map((header) => header.key.toLowerCase()),
  };
}

function kindOf({ command, rabbit, cleans }: OldPrepare): Step['kind'] {
  if (command) return 'command';
  if (rabbit) return 'message';
  return cleans === undefined ? 'http' : 'cleanup';
}

function toExpectation(old: OldExpectation): Expectation {
  return 'that' in old ? { that: parseExpression(old.that) } : old;
}

function isOld(script: ScriptEvent): boolean {
  return CALLS_WAYBILL.test(scriptText(script)) && !manifestOf(script);
}

interface FoundCall {
  node: CallExpression;
  /** The top-level statement that holds it. */
  statement: AnyNode;
  args: unknown[];
}

/** The last call of each name. A script that does not parse has none, and is left to fail when it runs. */
function findCalls(script: ScriptEvent, ...names: string[]): (FoundCall | undefined)[] {
  const text = scriptText(script);
  const found = new Map<string, FoundCall>();
  try {
    const program = acorn().parse(text, {
      ecmaVersion: 'latest',
      allowReturnOutsideFunction: true,
    });
    acorn().ancestor(program, {
      CallExpression(node, _, [, statement]) {
        const name = text.slice(node.callee.start, node.callee.end).replace(/\s/g, '');
        if (!names.includes(name)) return;
        found.set(name, {
          node,
          statement: statement as AnyNode,
          args: node.arguments.map((one) => fromLiteral(one, text)),
        });
      },
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return names.map((name) => found.get(name));
}

function replace(script: ScriptEvent, { statement }: FoundCall, renewed: ScriptEvent): void {
  const text = scriptText(script);
  const [before, after] = [text.slice(0, statement.start), text.slice(statement.end)];
  setText(script, before.replace(OLD_COMMENTS, '') + scriptText(renewed) + after.replace(OLD_COMMENTS, ''));
}

function replaceOptions(script: ScriptEvent, { node }: FoundCall, options: object): void {
  const { start, end } = node.arguments[1] as AnyNode;
  const text = scriptText(script);
  setText(script, text.slice(0, start) + toLiteral(options, '', true) + text.slice(end));
}

function setText(event: ScriptEvent, text: string): void {
  event.script = { ...event.script, exec: text.trimEnd().split('\n') };
}
