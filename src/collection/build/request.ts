import { credentialPlace } from '../../auth/index.js';
import {
  bodyKind,
  literalText,
  matchMediaType,
  successStatuses,
  unescapeComponent,
  variablesIn,
} from '../../core/index.js';
import type { PlannedParameter, PlannedRequest, Serialisation } from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { FORM, SIMPLE, cookieEscape, escapeHeader, isNamed } from '../../runtime/index.js';
import type { Pair, Request } from '../types.js';
import { writeBody } from './body.js';
import { aroundVariables, unusualStyle } from './fields.js';
import { queryStringPairs, withQueryString } from './query-string.js';
import type { Skeleton } from './skeleton.js';
import { about, entriesOf, phraseOf, writeUrl } from './url.js';

/** Tells a teammate why the header is there. */
const OVERRIDDEN_HEADER = 'Set by an override';

export interface RequestContext {
  api?: Api;
  operation?: Operation;
  skeleton: Skeleton;
}

/** Lays a planned request on its skeleton. `styles` are for its pre-request script. */
export function writeRequest(
  planned: PlannedRequest,
  { api, operation, skeleton }: RequestContext,
): { request: Request; styles: Record<string, Serialisation> } {
  const chosen = chosenType(planned);
  const content = operation?.body?.content ?? [];
  const mediaType = chosen ? String(chosen.value) : (planned.body?.mediaType ?? '');
  const declared = matchMediaType(
    mediaType,
    content.map((one) => one.mediaType),
  );
  const media = content.find((one) => one.mediaType === mediaType) ?? content.find((one) => one.mediaType === declared);
  const body = planned.body && { ...planned.body, ...(chosen && { mediaType, encoding: media?.encoding }) };
  const written = body && writeBody(body, media?.schema, api?.schemas ?? {});
  const parameters = withQueryString(planned.parameters, operation)
    .filter((parameter) => !standsForCredential(parameter, planned, api))
    .map((parameter) => (parameter === chosen && written ? { ...chosen, value: written.contentType } : parameter));

  const header = parameters
    .filter((parameter) => parameter.in === 'header')
    .map((parameter): Pair => ({
      key: literalText(parameter.name),
      value: phraseOf(parameter, aroundVariables(escapeHeader)),
      ...(parameter.overridden ? { description: OVERRIDDEN_HEADER } : about(skeleton.header, parameter.name)),
    }));
  const addDefault = (key: string, value: string | undefined): void => {
    if (value && !header.some(isNamed(key))) header.push({ key, value: literalText(escapeHeader(value)) });
  };
  addDefault('Content-Type', written?.contentType);
  addDefault('Accept', operation && acceptedBy(operation));
  header.push(
    ...cookieHeader(parameters),
    ...skeleton.header.filter(({ key, disabled }) => disabled && !header.some(isNamed(key))),
  );

  const styles = { ...written?.styles };
  for (const parameter of parameters.filter(({ in: place }) => place !== 'path')) {
    const style = unusualStyle(parameter.value, parameter, parameter.in === 'header' ? SIMPLE : FORM);
    if (style) for (const key of styleKeys(parameter)) styles[`${parameter.in}.${key}`] = style;
  }

  const request = {
    method: planned.method,
    header,
    url: writeUrl(planned.url, parameters, skeleton),
    ...(written && { body: written.body }),
    ...(skeleton.description && { description: skeleton.description }),
  };
  return { request, styles };
}

/** The runtime finds a style by the key of a pair. That of a whole query is its text. */
function styleKeys(parameter: PlannedParameter): string[] {
  if (parameter.style !== 'querystring') return [parameter.name];
  return queryStringPairs(parameter).map(({ key }) => unescapeComponent(key));
}

/** The names of the headers that an override has set, in lower case. */
export function overriddenHeaders({ parameters }: PlannedRequest): string[] {
  const overridden = parameters.filter((parameter) => parameter.overridden);
  const names = overridden.filter((one) => one.in === 'header').map(({ name }) => name.toLowerCase());
  return overridden.some((one) => one.in === 'cookie') ? [...names, 'cookie'] : names;
}

/** The `Content-Type` that an override gives a structured body, which is then written in that type. */
function chosenType({ parameters, body }: PlannedRequest): PlannedParameter | undefined {
  if (typeof body?.value !== 'object') return undefined;
  return parameters.find(
    ({ in: place, name, value }) =>
      place === 'header' && /^content-type$/i.test(name) && variablesIn(value).length === 0,
  );
}

/** Some specs declare an API key as a parameter too. Its sample value would shut the real key out. */
function standsForCredential(parameter: PlannedParameter, { security }: PlannedRequest, api: Api | undefined): boolean {
  if (parameter.overridden || variablesIn(parameter.value).length > 0) return false;
  return security.flatMap(Object.keys).some((name) => {
    const scheme = api?.securitySchemes[name];
    const place = scheme && credentialPlace(scheme);
    return place?.in === parameter.in && place.name.toLowerCase() === parameter.name.toLowerCase();
  });
}

/** The types of the successes. JSON comes first, as the one that can be judged in full. */
function acceptedBy({ replies }: Operation): string {
  const successes = successStatuses(Object.keys(replies)).flatMap((status) => replies[status]?.content ?? []);
  const types = new Set(successes.map(({ mediaType }) => mediaType));
  if (types.size === 0) return acceptedForErrors(replies);
  const rank = (type: string): number => (bodyKind(type) === 'json' ? 0 : 1) + (type.includes('*') ? 2 : 0);
  return [...types].sort((one, other) => rank(one) - rank(other)).join(', ');
}

/** Without it, many frameworks answer an error with a page or a redirect. The wildcard keeps a 406 away. */
function acceptedForErrors(replies: Operation['replies']): string {
  const declared = Object.values(replies).flatMap(({ content }) => content.map(({ mediaType }) => mediaType));
  const inJson = declared.filter((type) => bodyKind(type) === 'json');
  return inJson.length > 0 ? [...new Set(['application/json', ...inJson]), '*/*;q=0.8'].join(', ') : '';
}

function cookieHeader(parameters: PlannedParameter[]): Pair[] {
  const cookies = parameters.filter((parameter) => parameter.in === 'cookie');
  if (cookies.length === 0) return [];
  const pairs = cookies.flatMap((cookie) => entriesOf(cookie, aroundVariables(cookieEscape(cookie))));
  const value = pairs.map((pair) => pair.join('=')).join('; ');
  return [
    { key: 'Cookie', value, ...(cookies.some(({ overridden }) => overridden) && { description: OVERRIDDEN_HEADER }) },
  ];
}
