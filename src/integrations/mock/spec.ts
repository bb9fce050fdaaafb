import { formatPlace, matchStatus, shorten, stringifyJson, successStatuses, toJsonPath } from '../../core/index.js';
import { type LoadedApi, type Media, type Operation, type Reply, placeOfFault } from '../../openapi/index.js';
import {
  type RequestFault,
  type Schemas,
  type WireRequest,
  basePathOf,
  createRouter,
  judgeTwins,
} from '../../schema/index.js';
import {
  CODE_HEADER,
  type MockReply,
  NAME_HEADER,
  type Responder,
  findRoutes,
  isFinalStatus,
  mockError,
  noRoute,
  noSuchReply,
} from './answer.js';
import { negotiate, replyBody, replyHeaders } from './spec-reply.js';

const SHOWN_LENGTH = 200;

/** Answers as a spec says, and refuses a request that breaks it. */
export function specResponder({ api, locate }: LoadedApi): Responder {
  const router = createRouter(api.operations, api.servers.map(basePathOf));

  function describe(fault: RequestFault): Record<string, string> {
    const { in: place, name, keys, expected, actual, pointer } = fault;
    const path = toJsonPath(keys);
    return {
      in: place,
      at: name === undefined ? path : name + path.slice(1),
      expected,
      actual: actual === undefined ? 'nothing' : shorten(stringifyJson(actual), SHOWN_LENGTH),
      pointer,
      spec: formatPlace(placeOfFault(locate, fault)),
    };
  }

  return (request) => {
    const judged = judgeTwins(findRoutes(router, request), request, api.schemas);
    if (!judged) return noRoute(router, api.operations, request);
    if (judged.faults.length === 0) return answer(judged.route, request, api.schemas);
    const faults = judged.faults.map(describe);
    const places = [...new Set(faults.map((fault) => `${fault['in']} ${fault['at']}`))].join(', ');
    const message = `The request breaks the contract of ${judged.route.key}: ${shorten(places, SHOWN_LENGTH)}`;
    return mockError(400, 'invalid-request', message, { faults });
  };
}

function answer({ key, id, replies }: Operation, { headers }: WireRequest, schemas: Schemas): MockReply {
  const { [CODE_HEADER]: code, [NAME_HEADER]: name, accept } = headers;
  const declared = Object.keys(replies).filter((status) => !status.startsWith('1'));
  const note = id ?? key;
  let statuses = successStatuses(declared);
  if (code !== undefined) {
    const covering = isFinalStatus(code) ? matchStatus(Number(code), declared) : undefined;
    if (covering === undefined) return noSuchReply(CODE_HEADER, code, declared);
    statuses = [covering];
  } else if (name !== undefined) {
    statuses = [...statuses, ...declared];
  }

  const namesIn = ({ examples }: Media): string[] => examples.flatMap((example) => example.name ?? []);
  const contentOf = (status: string): Media[] => replies[status]?.content ?? [];
  const isWanted = (media: Media): boolean => name === undefined || namesIn(media).includes(name);
  const chosen = statuses.find((status) => name === undefined || contentOf(status).some(isWanted));
  if (chosen === undefined) {
    if (name === undefined) return { status: 200, headers: [], body: '', note };
    return noSuchReply(NAME_HEADER, name, statuses.flatMap(contentOf).flatMap(namesIn));
  }

  // Beside a declared success, `default` describes errors.
  const byDefault = successStatuses(declared).includes('default') ? 200 : 500;
  const status = Number(code ?? (chosen === 'default' ? byDefault : chosen.replace(/XX$/i, '00')));
  const declaredHeaders = replyHeaders(replies[chosen] as Reply, schemas).filter(
    ([header]) => !/^content-type$/i.test(header),
  );
  const offers = contentOf(chosen).filter(isWanted);
  if (offers.length === 0) return { status, headers: declaredHeaders, body: '', note };

  // A client often accepts only the media type of a success. An error is served in its own type all the same.
  const [media] = [...negotiate(offers, accept), ...(status >= 400 ? negotiate(offers, undefined) : [])];
  if (!media) {
    const available = offers.map(({ mediaType }) => mediaType);
    return mockError(406, 'not-acceptable', `No reply fits Accept: ${accept}`, { available });
  }
  const examples = media.examples.filter((example) => name === undefined || example.name === name);
  const { type, body } = replyBody(media, examples, schemas);
  return { status, headers: [...declaredHeaders, ['Content-Type', type]], body, note };
}
