// An id or a token from one server must never reach another, as when a user switches environment in Postman.
import { mayHoldVariable } from '../core/index.js';
import type { RuntimeHost } from './host.js';
import { BASE_URL_VARIABLE } from './protocol.js';
import { type State, emptyState } from './state.js';

/** The state of the current base URL. It keeps those of other servers, in case the user switches back. */
export function loadServerState(host: RuntimeHost): State {
  const server = serverOf(host);
  const { elsewhere = [], ...state } = host.loadState();
  const all = [{ ...state, server: state.server ?? server }, ...elsewhere];
  const others = all.filter((one) => one.server !== server);
  const own = all.find((one) => one.server === server) ?? { ...emptyState(), server };
  return others.length > 0 ? { ...own, elsewhere: others } : own;
}

/** The base URL as far as the host can fill it in. A part that the run captures is the same for all its requests. */
function serverOf({ variables }: RuntimeHost): string {
  const stored = String(variables.get(BASE_URL_VARIABLE) || variables.getGlobal(BASE_URL_VARIABLE) || '');
  const filled = mayHoldVariable(stored) ? variables.fill(stored) : stored;
  return filled.trim().replace(/\/+$/, '');
}
