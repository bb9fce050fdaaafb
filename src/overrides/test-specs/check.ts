import schema from '#schemas/tests.schema.json' with { type: 'json' };
import { type Source, checkSource, inFileOrder } from '../../config/index.js';
import { InputError, type Keys, isObject, valueAt } from '../../core/index.js';
import { captureFault, durationFault, headerValueFault } from '../check.js';
import { annotationsOnlyFault } from '../expected-schema.js';
import type { ValueFault } from '../types.js';

const REPLY_KEYS = ['status', 'headers', 'body'];

/** Throws every fault of a test spec but those of its `$ref`s. */
export async function checkTestSpecFile(source: Source): Promise<void> {
  const faults = await checkSource(source, schema);
  const specs = valueAt(source.value, ['specs']);
  for (const index of Array.isArray(specs) ? specs.keys() : []) {
    const at = (...keys: Keys): Keys => ['specs', index, ...keys];
    const get = (...keys: Keys): ReturnType<typeof valueAt> => valueAt(source.value, at(...keys));
    const report = (keys: Keys, fault: ValueFault): void => {
      if (fault) faults.push({ ...fault, place: source.placeOf(at(...keys)) });
    };
    const checkTexts = (key: string, check: (text: string) => ValueFault): void => {
      const map = get(key);
      for (const [name, value] of Object.entries(isObject(map) ? map : {})) {
        if (typeof value === 'string') report([key, name], check(value));
      }
    };
    const refuse = (under: Keys, keys: string[], why: string, hint: string): void => {
      for (const key of keys.filter((one) => get(...under, one) !== undefined)) {
        report([...under, key], { code: 'misplaced-key', message: `"${key}" ${why}.`, hint });
      }
    };

    for (const under of [[], ['immediateResponse'], ['asyncResponse']]) {
      report(['expected', ...under, 'body'], annotationsOnlyFault(get('expected', ...under, 'body')));
    }
    checkTexts('capture', captureFault);
    const within = get('expected', 'asyncResponse', 'within');
    if (within !== undefined) report(['expected', 'asyncResponse', 'within'], durationFault(within));
    if (get('type') === 'rabbit') {
      refuse([], ['method', 'url'], 'is for a request, and this test publishes a message', 'Remove it, or the type.');
      const hint = 'Describe the message that follows under expected.asyncResponse.';
      refuse(['expected'], [...REPLY_KEYS, 'immediateResponse'], 'describes a reply, and a message gets none', hint);
      continue;
    }
    checkTexts('headers', headerValueFault);
    const hint = 'To publish one, add "type: rabbit". To await one, put it under expected.asyncResponse.';
    refuse([], ['exchange', 'routingKey', 'properties'], 'is for a message, and this test sends a request', hint);
    if (get('expected', 'immediateResponse') !== undefined) {
      refuse(['expected'], REPLY_KEYS, 'stands beside "immediateResponse"', 'Move it in there.');
    }
  }
  if (faults.length > 0) throw new InputError(...inFileOrder(faults));
}
