import schema from '#schemas/overrides.schema.json' with { type: 'json' };
import { type Source, checkSource, inFileOrder, isUrl } from '../config/index.js';
import {
  InputError,
  type Json,
  type Keys,
  isObject,
  parseDuration,
  parseExpression,
  pathProblem,
  toJsonPath,
  toText,
  valueAt,
  variable,
  variablesIn,
} from '../core/index.js';
import { membersOf } from '../schema/index.js';
import { captureSourceOf } from './capture-source.js';
import { isLearned } from './convert.js';
import { type OverridesSource, readerAt } from './entry-reader.js';
import { schemaFault } from './expected-schema.js';
import { fileFault } from './local-files.js';
import { scriptFaults } from './scripts.js';
import { SCRIPT_KEYS, type ValueFault, WHOLE_BODY } from './types.js';

const HEADER_NAME = new RegExp(schema.definitions.headers.propertyNames.pattern);

/** What a step that publishes or receives a message cannot have. */
const REQUEST_KEYS = [
  'as',
  'path',
  'query',
  'headers',
  'cookies',
  'body',
  'files',
  'remove',
  'scripts',
  'retry',
  'expect.status',
  'expect.time',
];

/** A learned file holds text from a server, so it may bring no code and no file of the user's into a run. */
const USERS_OWN_KEYS = ['files', 'scripts'];

const WHOLE_AND_PARTS = { code: 'invalid-value', message: '$ is the whole body, so no part can stand beside it.' };

/** Throws every fault of an overrides file that can be found without the spec. */
export async function checkOverrides(source: OverridesSource): Promise<void> {
  const faults = await checkSource(source, schema);
  const childrenOf = (keys: Keys): [string | number, Json][] => membersOf(valueAt(source.value, keys) ?? null);
  const report = (keys: Keys, fault: ValueFault): void => {
    if (fault) faults.push({ ...fault, place: source.placeOf(keys) });
  };
  /** Checks a text, or each text in a list or map. Any other value is the schema's to refuse. */
  const checkTexts = (keys: Keys, check: (text: string) => ValueFault): void => {
    const value = valueAt(source.value, keys);
    if (typeof value === 'string' && value !== '') report(keys, check(value));
    for (const [key] of childrenOf(keys)) checkTexts([...keys, key], check);
  };
  const checkKeys = (keys: Keys, check: (key: string) => ValueFault): void => {
    for (const [key] of childrenOf(keys)) if (typeof key === 'string') report([...keys, key], check(key));
  };

  const entriesAt = (...keys: Keys): Keys[] => childrenOf(keys).map(([key]) => [...keys, key]);

  const withNeeds = (entry: Keys): Keys[] => [entry, ...entriesAt(...entry, 'needs').flatMap(withNeeds)];
  const edits = [
    ...['setup', 'overrides', 'access', 'teardown'].flatMap((section) => entriesAt(section)),
    ...entriesAt('actors').flatMap((actor) => [actor, ...entriesAt(...actor, 'login')]),
    ...entriesAt('scenarios').flatMap((scenario) => entriesAt(...scenario, 'steps')),
    ...entriesAt('fixtures').flatMap((fixture) => [
      ...entriesAt(...fixture, 'setup'),
      ...entriesAt(...fixture, 'teardown'),
    ]),
  ].flatMap(withNeeds);
  for (const entry of edits) {
    const at = (...keys: Keys): Keys => [...entry, ...keys];
    for (const map of [at('body'), at('set')]) checkKeys(map, pathFault);
    checkTexts(at('target'), pathFault);
    checkTexts(at('remove'), pathFault);
    checkTexts(at('capture'), captureFault);
    checkTexts(at('files'), (path) => fileFault(source, path));
    const parts = childrenOf(at('files')).map(([part]) => part);
    if (parts.length > 1 && parts.includes(WHOLE_BODY)) report(at('files', WHOLE_BODY), WHOLE_AND_PARTS);
    for (const key of SCRIPT_KEYS) faults.push(...scriptFaults(readerAt(source, at('scripts', key))));
    for (const key of isLearned(source) ? USERS_OWN_KEYS : []) {
      if (valueAt(source.value, at(key)) !== undefined) report(at(key), learnedKeyFault(key));
    }
    checkTexts(at('command'), (line) => commandFault(line, source));
    for (const keys of [at('timeout'), at('receive', 'within'), at('expect', 'time')]) {
      const duration = valueAt(source.value, keys);
      if (duration !== undefined) report(keys, durationFault(duration));
    }
    if (['publish', 'receive'].some((key) => valueAt(source.value, at(key)) !== undefined)) {
      for (const key of REQUEST_KEYS) {
        const keys = at(...key.split('.'));
        if (valueAt(source.value, keys) !== undefined) report(keys, requestKeyFault(key));
      }
    }
    for (const headers of [at('headers'), at('request', 'headers')]) checkTexts(headers, headerValueFault);
    for (const [key, value] of childrenOf(at('retry'))) report(at('retry', key), durationFault(value));
  }
  for (const checks of [...edits.map((entry) => [...entry, 'expect']), ...entriesAt('invariants')]) {
    checkKeys([...checks, 'body'], replyPathFault);
    checkTexts([...checks, 'that'], expressionFault);
    for (const keys of [...entriesAt(...checks, 'body'), ...entriesAt(...checks, 'headers')]) {
      const expected = valueAt(source.value, keys);
      if (isObject(expected)) report(keys, await schemaFault(expected));
    }
  }
  if (faults.length > 0) throw new InputError(...inFileOrder(faults));
}

function pathFault(path: string): ValueFault {
  const problem = pathProblem(path);
  if (!problem) return undefined;
  const hint = path.startsWith('$')
    ? `Paths look like $.lines[0].qty, $['unit price'] or $.lines[?(@.sku=='a')].`
    : `Did you mean ${toJsonPath(path.split('.'))}?`;
  return { code: 'invalid-jsonpath', message: `"${path}" is not a JSONPath: ${problem}.`, hint };
}

function replyPathFault(path: string): ValueFault {
  const [name] = variablesIn(path);
  if (name === undefined) return pathFault(path);
  return {
    code: 'invalid-jsonpath',
    message: `A JSONPath cannot hold a variable, and "${path}" holds ${variable(name)}.`,
    hint: `To check a reply against it, use vars.${name} in expect.that.`,
  };
}

export function captureFault(from: string): ValueFault {
  const source = captureSourceOf(from);
  if ('body' in source) return replyPathFault(source.body);
  if ('request' in source) return replyPathFault(source.request);
  const [kind, name, example] =
    'header' in source ? ['header', source.header, 'Location'] : ['cookie', source.cookie, 'XSRF-TOKEN'];
  if (HEADER_NAME.test(name)) return undefined;
  return { code: 'invalid-value', message: `"${from}" names no ${kind}.`, hint: `Write it like ${kind}:${example}.` };
}

export function headerValueFault(value: string): ValueFault {
  if (!/[\r\n\0]/.test(value)) return undefined;
  const hint = 'In YAML, >- folds a long value into one line.';
  return { code: 'invalid-value', message: 'A header value cannot hold a line break.', hint };
}

function requestKeyFault(key: string): ValueFault {
  const hint = 'A message has its body and headers under `publish`, and its deadline under `receive.within`.';
  return { code: 'misplaced-key', message: `"${key}" is for a request, and this step is a message.`, hint };
}

function learnedKeyFault(key: string): ValueFault {
  const hint = 'Move it to an overrides file of your own. `waybill learn` replaces this one.';
  return { code: 'misplaced-key', message: `A learned file cannot have "${key}".`, hint };
}

function commandFault(line: string, { name: file }: Source): ValueFault {
  if (isUrl(file)) {
    const hint = 'Save the file, read it, and pass the copy.';
    return { code: 'remote-command', message: 'A file that is fetched from a URL cannot run a command.', hint };
  }
  // `{{.State}}` and the like are the templates of other tools.
  const name = variablesIn(line).find((one) => /^[A-Za-z_][\w-]*$/.test(one));
  if (name === undefined) return undefined;
  return {
    code: 'variable-in-command',
    message: `A command cannot hold ${variable(name)}, since the value would become shell code.`,
    hint: `The command has it in its environment: write "$WAYBILL_VAR_${name.replaceAll('-', '_')}".`,
  };
}

function expressionFault(expression: string): ValueFault {
  // In quotes it is valid JavaScript, and `body.id !== '{{id}}'` could never fail.
  const name = variablesIn(expression).find((one) => /^[A-Za-z_]\w*$/.test(one));
  if (name !== undefined) {
    const message = `"${expression}" is JavaScript, where ${variable(name)} is not filled in.`;
    return { code: 'invalid-expression', message, hint: `Write vars.${name}, without quotes.` };
  }
  try {
    parseExpression(expression);
    return undefined;
  } catch (error) {
    return {
      code: 'invalid-expression',
      message: `"${expression}" is not one JavaScript expression: ${(error as Error).message}.`,
      hint: 'Compare with ===, write a variable as vars.name, and give several checks as a list.',
    };
  }
}

/** A bare number is refused: `for: 30` could mean seconds or milliseconds. */
export function durationFault(value: Json): ValueFault {
  if (typeof value === 'object' || typeof value === 'boolean') return undefined;
  const text = toText(value);
  if (/[a-z]/.test(text) && parseDuration(text)) return undefined;
  const hint = 'Write a time above zero with its unit: 500ms, 30s, 2m or 1h30m.';
  return { code: 'invalid-duration', message: `"${text}" is not a duration.`, hint };
}
