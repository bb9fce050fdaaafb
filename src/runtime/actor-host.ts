// The cookies of the actor that sends a step, for the step itself and for the requests that it sends on its own behalf.
import { DEFAULT_ACTOR } from '../model/index.js';
import { cookiesFor, cookiesIn } from './cookies.js';
import { type Field, type RuntimeHost, type SideRequest, isNamed } from './host.js';
import { joinPairs, splitPairs } from './request/index.js';
import { type State, cookieId } from './state.js';

/** The default actor's cookies are in Postman's jar. Of those, only the ones that a capture follows are kept too. */
export function keepCookies(
  host: RuntimeHost,
  state: State,
  request: { url: string },
  replyHeaders: Field[],
  actor = DEFAULT_ACTOR,
): void {
  if (!replyHeaders.some(isNamed('set-cookie'))) return;
  const isFollowed = (name: string): boolean => state.shared.captures.some(({ cookie }) => cookie?.name === name);
  const set = cookiesIn(replyHeaders, request.url, actor, host.now());
  const all = [...(state.cookies ?? []), ...set.filter(({ name }) => actor !== DEFAULT_ACTOR || isFollowed(name))];
  if (all.length > 0) state.cookies = [...new Map(all.map((cookie) => [cookieId(cookie), cookie])).values()];
}

/** A host whose own requests carry and keep the cookies of this actor, and of no other. */
export function hostFor(actor: string | undefined, host: RuntimeHost, state: State): RuntimeHost {
  function asActor(request: SideRequest): SideRequest {
    if (actor === undefined) return request;
    const kept = cookiesFor(state.cookies ?? [], request.url, actor, host.now());
    const others = splitPairs(request.headers['Cookie'], /;\s*/).filter(({ key }) => !kept.some(isNamed(key)));
    const cookie = joinPairs([...others, ...kept], '; ');
    return { ...request, headers: { ...request.headers, ...(cookie && { Cookie: cookie }) }, withoutJar: true };
  }
  const send: RuntimeHost['send'] = (request, done) =>
    host.send(asActor(request), (answer) => {
      if (!('failure' in answer)) keepCookies(host, state, request, answer.headers, actor);
      done(answer);
    });
  return Object.assign(Object.create(host) as RuntimeHost, { send });
}
