import { toText, variablesIn } from '../../core/index.js';
import type { TestSpecExpectation } from '../../model/index.js';
import type { Node } from '../../openapi/index.js';
import { toCaptures, toScenario } from '../convert.js';
import { type EntryReader, readerAt } from '../entry-reader.js';
import { toPublish, toReceive } from '../messages.js';
import type { Scenario, UserStep } from '../types.js';
import { type BodySchemas, variablesOf } from './schemas.js';

/** Each test of a file that has passed its checks, as a scenario: its trigger, then the wait for its message. */
export function toScenarios(root: Node, { bodies, schemas }: BodySchemas): Scenario[] {
  const readerOf = ({ document, keys }: Node): EntryReader => readerAt(document.source, keys);

  function expectationOf(response: Node): TestSpecExpectation {
    const headers = Object.entries(readerOf(response).text('headers') ?? {}).map(([name, value]) => ({
      name,
      value: toText(value),
      pointer: response.at('headers').at(name).pointer,
    }));
    const body = bodies.get(response.at('body').pointer);
    const variables = [...variablesIn(headers.map(({ value }) => value)), ...(body ? variablesOf(body, schemas) : [])];
    return {
      ...(headers.length > 0 && { headers }),
      ...(body && { body }),
      ...(variables.length > 0 && { variables }),
    };
  }

  function triggerOf(spec: Node): Omit<UserStep, 'placeOf'> {
    const entry = readerOf(spec);
    if (entry.text<string>('type') === 'rabbit') return toPublish(entry, spec.at('exchange').pointer);
    const immediate = spec.at('expected').at('immediateResponse');
    const response = immediate.exists ? immediate : spec.at('expected');
    const { text, json } = entry;
    const method = text<string>('method') ?? 'GET';
    const status = readerOf(response).codes('status');
    return {
      request: { method, url: text<string>('url') ?? '', headers: text('headers'), body: json('body') },
      expect: { status: status?.map((code) => code.toUpperCase()) },
      testSpec: { pointer: response.at('status').pointer, ...expectationOf(response) },
    };
  }

  function toTest(spec: Node): Scenario {
    const entry = readerOf(spec);
    const name = spec.at('title').text ?? '';
    const steps: UserStep[] = [{ ...triggerOf(spec), name, placeOf: entry.placeOf, capture: toCaptures(entry) }];
    const message = spec.at('expected').at('asyncResponse');
    if (message.exists) {
      const wait = toReceive(readerOf(message), message.at('exchange').pointer);
      const { placeOf } = readerOf(message);
      steps.push({ ...wait, name: `${name}: its message`, placeOf, testSpec: expectationOf(message) });
    }
    return { ...toScenario(entry), name, steps };
  }

  return root.at('specs').items().map(toTest);
}
