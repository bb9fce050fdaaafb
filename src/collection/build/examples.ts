import { STATUS_CODES } from 'node:http';
import { type Json, bodyKind, claimTitle, stableId, stringifyJson, successStatuses, toText } from '../../core/index.js';
import type { HttpStep } from '../../model/index.js';
import { type Api, type Media, type Operation, createSampler } from '../../openapi/index.js';
import type { Request, SavedReply, Url } from '../types.js';

/** Postman has trouble with large collections, so all example bodies together stay under this many characters. */
const BUDGET = 1_000_000;
const MAX_BODY = 20_000;
/** Beyond this many operations, only successes get an example. */
const MANY_OPERATIONS = 300;

export type ExampleMaker = (step: HttpStep, operation: Operation, request: Request) => SavedReply[];

/** Makes the saved replies of an operation's first test: one for each declared status whose body is small enough. */
export function createExampleMaker(api: Api, operationCount: number, scope: string): ExampleMaker {
  const sampler = createSampler(api.schemas);
  const limit = Math.min(MAX_BODY, BUDGET / operationCount);
  const isLarge = operationCount > MANY_OPERATIONS;
  const sampled = new Map<string, string | undefined>();
  const served = new Set<string>();
  const names = new Set<string>();

  /** Undefined if it does not fit. */
  function write(value: Json, mediaType: string): string | undefined {
    if (bodyKind(mediaType) !== 'json' && !mediaType.includes('*')) {
      return typeof value === 'object' ? undefined : [toText(value)].find(({ length }) => length <= limit);
    }
    const compact = stringifyJson(value);
    if (compact.length > limit) return undefined;
    const indented = stringifyJson(value, 2);
    // A Postman mock would fill in a `{{name}}`.
    return (indented.length <= limit ? indented : compact).replace(/(?<=\{)\{/g, '\\u007b');
  }

  function bodyOf({ mediaType, schema, examples, pointer }: Media): string | undefined {
    const given = examples.map(({ value }) => value).filter((value) => write(value, mediaType) !== undefined);
    if (!schema) return given[0] === undefined ? undefined : write(given[0], mediaType);
    const sample = (depths: number): string | undefined => {
      const wantsOptional = ({ depth }: { depth: number }): boolean => depth < depths;
      return write(sampler.sample(schema, { direction: 'reply', examples: given, wantsOptional }), mediaType);
    };
    const depths = isLarge || given.length > 0 ? 1 : 2;
    // Many replies are written alike, such as a list of the same named schema.
    const written = schema.$ref?.startsWith(`${pointer}/`) ? api.schemas[schema.$ref] : schema;
    const key = stringifyJson([mediaType, given, written]);
    if (!sampled.has(key)) sampled.set(key, sample(depths) ?? sample(0));
    return sampled.get(key);
  }

  return (step, { key, replies }, request) => {
    if (step.role !== 'test' || served.has(key)) return [];
    served.add(key);
    const successes = successStatuses(Object.keys(replies));
    const errors = isLarge ? [] : Object.keys(replies).filter((status) => /^[45]/.test(status));
    return [...successes, ...errors].flatMap((status) => {
      const content = replies[status]?.content ?? [];
      const media = content.find(({ mediaType }) => bodyKind(mediaType) === 'json') ?? content[0];
      const body = media && bodyOf(media);
      if (media && body === undefined) return [];
      const code = status === 'default' ? 200 : Number(status.replace(/XX$/i, '00'));
      const type = media?.mediaType.includes('*') ? 'application/json' : media?.mediaType;
      return {
        id: stableId(scope, 'reply', step.key, status),
        // A Postman mock picks an example by its name in the whole collection.
        name: claimTitle(names, `${step.name}: ${code}`),
        originalRequest: { method: request.method, url: withoutDescriptions(request.url as Url) },
        status: STATUS_CODES[code] ?? '',
        code,
        header: type ? [{ key: 'Content-Type', value: type }] : [],
        body: body ?? '',
      };
    });
  };
}

/** Path parameters get no value, so that a Postman mock answers for any. */
function withoutDescriptions({ query, variable, ...url }: Url): Url {
  const sent = query?.filter(({ disabled }) => !disabled).map(({ key, value }) => ({ key, value }));
  return {
    ...url,
    ...(sent?.length && { query: sent }),
    ...(variable && { variable: variable.map(({ key }) => ({ key })) }),
  };
}
