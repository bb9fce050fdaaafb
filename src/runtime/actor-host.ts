// The cookies of the actor that sends a step, for the step itself and for the requests that it sends on its own behalf.
import { DEFAULT_ACTOR } from '../model/index.js';
import { cookiesFor, cookiesIn } from './cookies.js';
import type { Field, RuntimeHost } from './host.js';
import { joinPairs } from './request/index.js';
import { type State, cookieId } from './state.js';

/** The default actor's cookies are in Postman's jar. Of those, only the ones that a capture follows are kept too. */
export function keepCookies(state: State, headers: Field[], url: string, now: number, actor = DEFAULT_ACTOR): void {
  const isFollowed = (name: string): boolean => state.shared.captures.some(({ cookie }) => cookie?.name === name);
  const set = cookiesIn(headers, url, actor, now).filter(({ name }) => actor !== DEFAULT_ACTOR || isFollowed(name));
  if (set.length === 0) return;
  const all = [...(state.cookies ?? []), ...set];
  state.cookies = [...new Map(all.map((cookie) => [cookieId(cookie), cookie])).values()];
}

/** A host whose own requests carry and keep this actor's cookies, and none of the jar's. */
export function hostFor(actor: string | undefined, host: RuntimeHost, state: State): RuntimeHost {
  if (actor === undefined) return host;
  const send: RuntimeHost['send'] = (request, done) => {
    const kept = joinPairs(cookiesFor(state.cookies ?? [], request.url, actor, host.now()), '; ');
    const cookie = [request.headers['Cookie'], kept].filter(Boolean).join('; ');
    const headers = { ...request.headers, ...(cookie && { Cookie: cookie }) };
    host.send({ ...request, headers, withoutJar: true }, (answer) => {
      if (!('failure' in answer)) keepCookies(state, answer.headers, request.url, host.now(), actor);
      done(answer);
    });
  };
  return Object.assign(Object.create(host) as RuntimeHost, { send });
}
