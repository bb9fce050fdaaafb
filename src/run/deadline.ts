import http, { type ClientRequest } from 'node:http';
import https from 'node:https';

/** Node calls `addRequest` for each request, though its types leave it out. */
type AgentClass = new (options: http.AgentOptions) => { addRequest(request: ClientRequest, ...rest: unknown[]): void };

/**
 * Newman's `requestAgents`, which end a request that takes longer than this in all.
 * Its own timeout counts only silence, so a stream of events would hold up a run for ever.
 */
export function agentsWithDeadline(ms: number): Record<'http' | 'https', object> {
  function agentOn(Base: unknown): object {
    class Agent extends (Base as AgentClass) {
      override addRequest(request: ClientRequest, ...rest: unknown[]): void {
        const expire = (): unknown =>
          request.destroy(Object.assign(new Error(`no whole reply in ${ms} ms`), { code: 'ETIMEDOUT' }));
        const timer = setTimeout(expire, ms).unref();
        request.once('close', () => clearTimeout(timer));
        super.addRequest(request, ...rest);
      }
    }
    // Newman pools agents by the name of their class, across runs.
    Object.defineProperty(Agent, 'name', { value: `Deadline${ms}` });
    return { agentClass: Agent, agentOptions: { keepAlive: true } };
  }
  return { http: agentOn(http.Agent), https: agentOn(https.Agent) };
}
