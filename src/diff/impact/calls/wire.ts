// What a request that is written out in full sends, and what it leaves out.
import { type Json, bodyKind, isFormType, mapStrings, soleVariable } from '../../../core/index.js';
import type { Operation, Parameter } from '../../../openapi/index.js';
import { type Schemas, type WireRequest, own, readBody, readParameter } from '../../../schema/index.js';
import { mediaOf } from '../media.js';
import { type Call, type Sent, UNKNOWN } from '../types.js';
import type { Routed, Routes } from './routes.js';

export type Wire = Omit<WireRequest, 'path'>;

/** A variable that is a whole value may have any type. */
export function withUnknowns(value: Json): Json {
  return mapStrings(value, (text) => (soleVariable(text) === undefined ? text : UNKNOWN));
}

export function sentBy(
  request: Wire,
  { target, values }: Routed,
  { apis }: Routes,
): Pick<Call, 'sent' | 'requestType'> {
  const { before, after } = target;
  const isNew = (one: Parameter): boolean =>
    one.in !== 'path' && !before.parameters.some((old) => old.in === one.in && old.name === one.name);

  function sentAs(parameter: Parameter, { parameters }: Operation, schemas: Schemas): Sent {
    const { in: place, name } = parameter;
    const { query, headers } = request;
    const texts = {
      path: own(values, name),
      header: own(headers, name.toLowerCase()),
      query,
      cookie: headers['cookie'],
    };
    const text = texts[place];
    const value = text === undefined ? undefined : readParameter(parameter, text, parameters, schemas);
    if (value === undefined) return { in: place, name, path: [], isAbsent: place !== 'path' };
    const known = withUnknowns(value);
    // One variable may hold a whole list.
    const isUnknown = Array.isArray(known) && known.length === 1 && known[0] === UNKNOWN;
    return { in: place, name, path: [], value: isUnknown ? UNKNOWN : known };
  }

  const parameters = [
    ...before.parameters.map((one) => sentAs(one, before, apis.before.schemas)),
    ...(after?.parameters.filter(isNew).map((one) => sentAs(one, after, apis.after.schemas)) ?? []),
  ];
  const mediaType = request.headers['content-type'];
  // A form without fields is still a body.
  const hasBody = request.body !== '' || isFormType(mediaType ?? '');
  if (!hasBody) return { sent: [...parameters, { in: 'body', path: [], isAbsent: true }] };
  return {
    sent: [...parameters, { in: 'body', path: [], value: bodyOf(request, before, apis.before.schemas) }],
    requestType: mediaType === undefined ? undefined : { mediaType },
  };
}

function bodyOf({ body, headers }: Wire, operation: Operation, schemas: Schemas): Json {
  const media = mediaOf(operation.body?.content ?? [], headers['content-type']);
  const type = headers['content-type'] ?? media?.mediaType ?? '';
  const reading = media && readBody(body, type, media, schemas);
  if (!reading || !('value' in reading)) return UNKNOWN;
  return bodyKind(type) === 'json' ? reading.value : withUnknowns(reading.value);
}
