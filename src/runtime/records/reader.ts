// Sends the reads that are no steps, with the credentials of the step that they serve.
import { credentialNames } from '../../auth/index.js';
import { VARIABLE, escapeComponent, unescapeComponent } from '../../core/index.js';
import type { Field, RuntimeHost } from '../host.js';
import { type Received, readReplyAt } from '../reply/index.js';
import { type Draft, escapeDots, escapeInPath, joinPairs, splitPairs, toFilledRequest } from '../request/index.js';
import type { Scheme, Shared } from '../types.js';
import type { VariableValues } from '../values.js';

/** The parts of a request that say who sends it. */
export interface Signing {
  baseUrl: string;
  headers: Field[];
  query: Field[];
}

const OF_ONE_REQUEST = /^(accept|content-.*|if-.*|prefer|.*idempotency.*|x-http-method.*)$/i;

export function signingOf(draft: Draft, baseUrl: string, schemes: Record<string, Scheme>): Signing {
  const keys = credentialNames('query', schemes);
  // Postman would fill in a `{{name}}` that came from a spec or a reply.
  const isSafe = ({ key, value }: Field): boolean => !OF_ONE_REQUEST.test(key) && String(value).search(VARIABLE) < 0;
  return {
    baseUrl,
    headers: toFilledRequest(draft).headers.filter(isSafe),
    query: draft.query.filter(({ key }) => keys.includes(unescapeComponent(key))),
  };
}

/** Undefined if a value is missing. */
export function fillUrl(template: string | undefined, values: VariableValues): string | undefined {
  if (template === undefined) return undefined;
  const escape = escapeInPath(values);
  const { value, missing } = values.tryFill(() =>
    values.text(template, (text, name) => escapeDots(escape(text, name))),
  );
  return missing.length === 0 ? value : undefined;
}

export class Reader {
  /** `guarded` runs each callback, so that an error in one still ends the step. */
  constructor(
    private readonly shared: Shared,
    private readonly host: RuntimeHost,
    readonly signing: Signing,
    private readonly guarded: (work: () => void) => void,
  ) {}

  get baseUrl(): string {
    return this.signing.baseUrl;
  }

  /** `path` follows the base URL. `done` gets nothing if no reply came. */
  get(path: string, done: (reply: Received | undefined) => void): void {
    const { baseUrl, headers, query: credentials } = this.signing;
    const [route = '', ownQuery] = path.replace(/[{}]/g, escapeComponent).split(/\?(.*)/s);
    const others = splitPairs(ownQuery, '&').filter(({ key }) => !credentials.some((one) => one.key === key));
    const query = joinPairs([...others, ...credentials], '&');
    const request = {
      method: 'GET',
      url: baseUrl + route + (query && `?${query}`),
      headers: {
        Accept: 'application/json, */*',
        ...Object.fromEntries(headers.map(({ key, value }) => [key, value])),
      },
      isStepsOwn: true,
    };
    this.host.send(request, (reply) =>
      this.guarded(() => done('failure' in reply ? undefined : readReplyAt(route, reply, this.shared))),
    );
  }

  after(ms: number, then: () => void): void {
    this.host.wait(ms, () => this.guarded(then));
  }
}
