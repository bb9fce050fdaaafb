// XML and a stream are read into a value. A path or an expression may mean their text, or the JSON of their only line.
import { type Json, isObject, parsePath, plainKey } from '../../core/index.js';
import { type Schema, type Schemas, alternativesOf, typeOf, typesOf } from '../../schema/index.js';
import type { RunnableExpression } from '../types.js';
import type { Received } from './received.js';

/** A list has these too. They search the text, since its items are seldom scalars. */
const SHARED_METHODS = ['includes', 'indexOf', 'lastIndexOf', 'toString'];

/** What a JSONPath starts from. `$.id` can only mean the one line of a stream, since a list has no field. */
export function bodyForPath({ body, plain }: Received, path: string): Json | undefined {
  if (!isObject(plain)) return body;
  const [first] = parsePath(path);
  return first && typeof plainKey(first) === 'string' ? plain : body;
}

/** `$` takes the body as it came, so that a later request can send it. No other path reaches a number in XML's root. */
export function bodyToCapture(received: Received, path: string): Json | undefined {
  const { body, plain } = received;
  const isDocument = typeof body === 'object' || typeof body === 'string';
  return plain !== undefined && isDocument && isWholeBody(path) ? plain : bodyForPath(received, path);
}

export function isWholeBody(path: string): boolean {
  return parsePath(path).length === 0;
}

/** The whole body, for a schema to judge. One for strings would pass any object, so it gets the text. */
export function bodyForSchema({ body, plain }: Received, schema: Schema, schemas: Schemas = {}): Json | undefined {
  if (plain === undefined || Array.isArray(plain)) return body;
  const shapes = [schema, schema.not ?? []].flat().flatMap((one) => alternativesOf(one, schemas));
  const types = shapes.flatMap(typesOf);
  const type = typeOf(plain);
  return types.includes(type) || (type === 'integer' && types.includes('number')) ? plain : body;
}

export function bodyForExpression(received: Received, { paths, expectsText }: RunnableExpression): Json | undefined {
  const { body, plain, text } = received;
  if (plain === undefined) return body;
  if (expectsText || typeof body === 'string') return plain;
  const fields = Object.values(paths).flatMap(([name, key]) => (name === 'body' && key !== undefined ? key : []));
  if (isObject(plain) && fields.some((key) => Object.hasOwn(plain, key))) return plain;
  return typeof body === 'object' && body !== null ? withTextMembers(body, text, fields) : body;
}

/** For `body.includes('<ok/>')`. One of `fields` stays undefined if the reply lacks it, though it be called `link`. */
function withTextMembers(body: Json & object, text: string, fields: (string | number)[]): Json {
  const copy = Array.isArray(body) ? [...body] : { ...body };
  for (const name of Object.getOwnPropertyNames(String.prototype)) {
    const isTaken = SHARED_METHODS.includes(name) ? Object.hasOwn(copy, name) : name in copy;
    const member: unknown = Reflect.get(Object(text) as object, name);
    const isMethod = typeof member === 'function';
    if (isTaken || (isMethod && fields.includes(name))) continue;
    Object.defineProperty(copy, name, { value: isMethod ? member.bind(text) : member });
  }
  return copy;
}
