import { type Json, matchStatus, successStatuses, toText } from '../../../core/index.js';
import type { Finding, SecurityScheme } from '../../../model/index.js';
import type { Api, Media, Operation } from '../../../openapi/index.js';
import { show } from '../../../runtime/index.js';
import { type Schema, flatten, memberNames, rootOf } from '../../../schema/index.js';
import { loadPeer } from '../peers.js';
import type { HttpExample } from '../example.js';

interface ComparatorResult {
  code: string;
  type: 'error' | 'warning';
  message: string;
  mockDetails?: { location: string; value?: Json };
  specDetails?: { value?: Json };
}

interface Library {
  Comparator: new (document: object) => { compare(pact: object): AsyncIterable<ComparatorResult> };
}

type Compare = (example: HttpExample, operation: Operation) => Promise<{ faults: Finding[]; warnings: Finding[] }>;

/** values.ts reports these better, or they are harmless, like `Date` in a reply or `Accept` where there is no body. */
const IGNORED_CODES =
  /^(request\.(body|accept|content-type)\.unknown|response\.(content-type\.unknown|header\.undefined))$/;

/** The comparator's router refuses many real paths, so waybill finds the operation, and gives it a simple route. */
const STAND_IN_METHOD = 'post';
const standInPath = (index: number): string => `/${index}`;

export function openComparator(api: Api, cwd: string): Compare {
  const { Comparator } = loadPeer<Library>('@pactflow/openapi-pact-comparator', cwd);
  const comparator = new Comparator(toComparatorSpec(api));

  /** The comparator reads `page[size]` and `page.size` as `page`, and does not know that an object may be spread. */
  const isDeclared = (name: string | undefined, { parameters }: Operation): boolean =>
    parameters
      .filter((parameter) => parameter.in === 'query')
      .flatMap((parameter) => [parameter.name, ...memberNames(parameter.schema, api.schemas)])
      .some((declared) => rootOf(declared).split('.')[0] === name);

  return async ({ request, reply }, operation) => {
    const path = standInPath(api.operations.indexOf(operation));
    const interaction = {
      request: { method: STAND_IN_METHOD, path, query: request.query, headers: asAscii(request.headers) },
      response: { status: reply.status, headers: asAscii(reply.headers) },
    };
    const [faults, warnings]: [Finding[], Finding[]] = [[], []];
    // Beside a declared success, `default` describes errors.
    const isDefaultWrong = reply.status < 400 && !successStatuses(Object.keys(operation.replies)).includes('default');
    for await (const result of comparator.compare({ interactions: [interaction] })) {
      const { code, type } = result;
      const finding = toFinding(result, operation, reply.status);
      if (IGNORED_CODES.test(code)) continue;
      if (code === 'response.status.default' && !isDefaultWrong) continue;
      if (code === 'request.query.unknown' && isDeclared(finding.at, operation)) continue;
      (type === 'error' || finding.part === 'status' ? faults : warnings).push(finding);
    }
    return { faults, warnings };
  };
}

/** The comparator throws if a header holds anything but printable ASCII. */
function asAscii(headers: HttpExample['request']['headers']): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value = '']) => [name, value.replace(/[^ -~]/gu, '?')]),
  );
}

function toFinding(result: ComparatorResult, { replies, security, pointer }: Operation, status: number): Finding {
  const { code, message, mockDetails: { location = '', value } = {}, specDetails } = result;
  const [side, subject, problem] = code.split('.');
  const declared = Object.keys(replies);
  const ofReply = replies[matchStatus(status, declared) ?? '']?.pointer;
  const common =
    side === 'request' ? ({ side, pointer } as const) : ({ side: 'provider', pointer: ofReply ?? pointer } as const);

  if (subject === 'status')
    return { ...common, part: 'status', expected: declared.join(' or '), actual: String(status) };
  if (subject === 'authorization') {
    const schemes = security.map((needed) => Object.keys(needed).join(' and ')).join(' or ');
    return { ...common, part: 'header', at: 'credentials', expected: `those of ${schemes}`, actual: 'none' };
  }
  if (subject === 'accept' || subject === 'content-type') {
    const types = Array.isArray(specDetails?.value) ? specDetails.value.map(toText) : [];
    const where =
      subject === 'accept' ? ({ part: 'header', at: 'Accept' } as const) : ({ part: 'media-type' } as const);
    return { ...common, ...where, expected: types.join(' or '), actual: show(value) };
  }
  const part = subject === 'query' ? 'parameter' : 'header';
  const at = /\.(?:query|headers)\.(.*)/s.exec(location)?.[1];
  const broken =
    problem === 'unknown'
      ? { keyword: 'undeclared', expected: `no such ${part}` }
      : { expected: message.replace(/.*?: must /, 'a value that must ') };
  return { ...common, part, at, ...broken, actual: show(value), actualType: 'string' };
}

/**
 * A spec of any version and any number of files, as the one OpenAPI 3.0 document that the comparator can read. It lists
 * what is declared, but has no schemas for bodies and parameters: values.ts judges those.
 */
function toComparatorSpec({ operations, securitySchemes, schemas }: Api): object {
  const contentOf = (content: Media[]): object =>
    Object.fromEntries(content.map(({ mediaType, schema }) => [mediaType, schema ? { schema: {} } : {}]));

  /** A header is text, which the comparator turns into a number or a boolean where the type asks for one. */
  function headerSchema(schema: Schema = {}): Schema {
    const { type, format, minimum, maximum, minLength, maxLength, enum: choices } = flatten(schema, schemas);
    // The comparator knows no bigint.
    const bounds = { minimum: minimum && Number(minimum), maximum: maximum && Number(maximum) };
    if (type === 'integer' || type === 'number' || type === 'boolean') return { type, ...bounds };
    return type === 'string' ? { type, format, minLength, maxLength, enum: choices?.map(toText) } : {};
  }

  const toOperation = ({ parameters, body, replies, security }: Operation): object => ({
    security,
    parameters: parameters.map(({ name, in: place }) => ({ name, in: place, schema: {} })),
    requestBody: body && { content: contentOf(body.content) },
    responses: mapValues(replies, ({ content, headers }) => ({
      content: contentOf(content),
      headers: Object.fromEntries(headers.map(({ name, schema }) => [name, { schema: headerSchema(schema) }])),
    })),
  });
  return {
    openapi: '3.0.3',
    // Without these, the environment variable QUIRKS could make the comparator lenient.
    info: {
      'x-opc-config-no-authorization-schema': false,
      'x-opc-config-no-validate-request-body-unless-application-json': false,
    },
    paths: Object.fromEntries(
      operations.map((one, index) => [standInPath(index), { [STAND_IN_METHOD]: toOperation(one) }]),
    ),
    components: { securitySchemes: mapValues(securitySchemes, toScheme) },
  };
}

function toScheme(scheme: SecurityScheme): object {
  if (scheme.type !== 'bearer') return scheme;
  const isBearer = /^bearer$/i.test(scheme.prefix);
  return isBearer ? { type: 'http', scheme: 'bearer' } : { type: 'apiKey', in: 'header', name: 'Authorization' };
}

function mapValues<T>(record: Record<string, T>, change: (value: T) => object): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
