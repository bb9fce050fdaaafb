// A step that is a local command. The runtime asks the runner to run it, and reads the result when the step is
// repeated.
import { toText, tryParseJson } from '../../core/index.js';
import type { Check } from '../../model/index.js';
import { toCheck } from '../checks.js';
import type { HostVariables } from '../host.js';
import { COMMAND_VARIABLE, type CommandEnd } from '../protocol.js';
import { type State, visibleCaptures } from '../state.js';
import type { VariableValues } from '../values.js';

export const NEEDS_RUNNER = 'it is a local command, which only `waybill run` can run';

/** The check of a command that has just run, if one has. */
export function takeCommandCheck(variables: HostVariables): Check | undefined {
  const end = tryParseJson(String(variables.get(COMMAND_VARIABLE) ?? '')) as CommandEnd | undefined;
  variables.unsetLocal(COMMAND_VARIABLE);
  if (!end) return undefined;
  const { failure: actual } = end;
  return toCheck(
    'The command succeeds',
    actual ? [{ side: 'request', part: 'script', expected: 'exit code 0', actual }] : [],
  );
}

/** The variables that a command gets: all that a request in its place could use. */
export function commandVariables(
  variables: HostVariables,
  state: State,
  values: VariableValues,
): Record<string, string> {
  const names = [...variables.names(), ...visibleCaptures(state).map(({ variable }) => variable)];
  const entries = names
    .filter((name) => !name.startsWith('waybill.'))
    .flatMap((name) => {
      const value = values.peek(name);
      return value === undefined ? [] : [[name, toText(value)] as const];
    });
  return Object.fromEntries(entries);
}
