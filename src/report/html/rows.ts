import { sha256, shorten } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { Result } from '../../model/index.js';
import { standingOf } from '../tally.js';
import { exchangeOf, headlineOf, nameOf } from '../wording.js';
import { LABEL_LENGTH, type Row } from './model.js';

export function label(text: string): string {
  return shorten(text, LABEL_LENGTH);
}

/** Makes the rows of one journal. It remembers their ids, so that tests with one key still get a link each. */
export function rowMaker({ suites, start }: Journal): (result: Result) => Row {
  const ranks = new Map(suites.map(({ name }, rank) => [name, rank]));
  const uses = new Map<string, number>();

  function idOf({ suite, key, iteration }: Result): string {
    const id = sha256(JSON.stringify([suite, key, iteration])).slice(0, 10);
    const use = (uses.get(id) ?? 0) + 1;
    uses.set(id, use);
    return use === 1 ? id : `${id}-${use}`;
  }

  return (result) => {
    const { role, probe, operation, reply, verdict } = result;
    const [name, step] = [label(nameOf(result)), label(result.name)];
    return {
      id: idOf(result),
      suite: ranks.get(result.suite) ?? 0,
      folder: label(result.folders.join(' › ')),
      name,
      step: step === name ? undefined : step,
      state: standingOf(result),
      tag: probe ? `${probe} probe` : role === 'test' ? undefined : role,
      route: label(exchangeOf({ ...result, reply: undefined })) || undefined,
      operationId: operation?.id && label(operation.id),
      status: reply?.status,
      headline: verdict === 'passed' ? undefined : label(headlineOf(result)),
      warned: result.warnings.length > 0 || undefined,
      at: result.startedAt - start.startedAt,
      ms: result.durationMs,
      latency: reply?.latencyMs,
      lane: result.lane,
    };
  };
}
