// A step that is a local command. The sandbox cannot run one, so it asks the runner, and hears back on a repeat.
import { toText, tryParseJson } from '../core/index.js';
import type { Check } from '../model/index.js';
import { toCheck } from './attempt.js';
import type { Pm } from './postman.js';
import { COMMAND_VARIABLE, type CommandEnd } from './protocol.js';
import type { Slot } from './state.js';
import type { Values } from './values.js';

export const NEEDS_RUNNER = 'it is a local command, which only `waybill run` can run';

/** The check of a command that has just run, if one has. */
export function takeCommandCheck(pm: Pm): Check | undefined {
  const end = tryParseJson(String(pm.variables.get(COMMAND_VARIABLE) ?? '')) as CommandEnd | undefined;
  pm.variables.unset(COMMAND_VARIABLE);
  if (!end) return undefined;
  const { failure: actual } = end;
  return toCheck(
    'The command succeeds',
    actual ? [{ side: 'request', part: 'script', expected: 'exit code 0', actual }] : [],
  );
}

/** Every variable that a request in its place could use. */
export function commandVariables(pm: Pm, slots: Slot[], values: Values): Record<string, string> {
  const names = [...Object.keys(pm.variables.toObject()), ...slots.map(({ variable }) => variable)];
  const entries = names
    .filter((name) => !/^(waybill\.|\{)/.test(name))
    .flatMap((name) => {
      const value = values.peek(name);
      return value === undefined ? [] : [[name, toText(value)] as const];
    });
  return Object.fromEntries(entries);
}
