import {
  type Json,
  baseMediaType,
  bodyKind,
  isJsonLines,
  matchMediaType,
  matchStatus,
  statusMatches,
  successStatuses,
} from '../../core/index.js';
import type { Check, Finding } from '../../model/index.js';
import { type Mismatch, type Schema, alternativesOf, fromText, typesOf } from '../../schema/index.js';
import { type ChecksAndWarnings, toCheck } from '../checks.js';
import { headerValue } from '../host.js';
import { STRICT_VARIABLE } from '../protocol.js';
import type { CompiledShared, Contract, ReplyContract } from '../types.js';
import type { Evidence } from './expectations.js';
import { type Received, isSuccess, show, toFinding } from './received.js';

type Media = NonNullable<ReplyContract['content']>[number];

interface ContractChecks {
  checks: Check[];
  /** Undefined when no body was validated. */
  undeclared?: Finding[];
}

/** The declared successes. If the spec declares only `default`, any success passes. */
export function passingStatuses(contract: Contract | undefined): string[] {
  const declared = successStatuses(Object.keys(contract?.replies ?? {})).filter((status) => status !== 'default');
  return declared.length > 0 ? declared : ['2XX', '3XX'];
}

/** A 429 passes only where it is named: a rate limit is not the refusal that `4XX` asks for. */
export function isPassing(status: number, passing: string[]): boolean {
  return passing.some((pattern) => (status === 429 ? pattern === '429' : statusMatches(status, pattern)));
}

export function checkStatus(status: number, passing: string[], contract: Contract | undefined, claim?: string): Check {
  const expected = passing.join(' or ');
  const pointer = contract && `${contract.pointer}/responses`;
  const findings: Finding[] = [{ side: 'provider', part: 'status', expected, actual: String(status), pointer }];
  return toCheck(claim ?? `Status is ${expected}`, isPassing(status, passing) ? [] : findings);
}

/**
 * Whether the spec describes a reply with this status. A `default` that describes the success covers no redirect or
 * error.
 */
export function describes({ replies }: Contract, status: number): boolean {
  const declared = Object.keys(replies);
  return status < 300 || matchStatus(status, declared) !== 'default' || !successStatuses(declared).includes('default');
}

/** Judges a reply by what the spec declares for its status. */
export function checkReply(
  shared: CompiledShared,
  contract: Contract,
  { request, received, values }: Evidence,
): ChecksAndWarnings {
  const { checks, undeclared } = checkContract(shared, contract, request.method, received);
  if (!undeclared || String(values.stored(STRICT_VARIABLE)) !== 'true') return { checks, warnings: undeclared ?? [] };
  return { checks: [...checks, toCheck('Body has no undeclared field', undeclared)], warnings: [] };
}

function checkContract(shared: CompiledShared, contract: Contract, method: string, received: Received): ContractChecks {
  const { status } = received;
  const declared = Object.keys(contract.replies);
  // Beside a declared success, `default` describes errors.
  const key = matchStatus(status, isSuccess(status) ? successStatuses(declared) : declared);
  const reply = key === undefined ? undefined : contract.replies[key];
  if (!reply) return { checks: [] };

  const checks = reply.headers ? [toCheck('Headers match the spec', headerFindings(shared, reply, received))] : [];
  if (!reply.content || method === 'HEAD' || [204, 205, 304].includes(status)) return { checks };

  const type = headerValue(received.headers, 'content-type');
  const media = findMedia(reply.content, type ?? '');
  const expected = reply.content.map(({ mediaType }) => mediaType).join(' or ');
  const wrongType: Finding = {
    side: 'provider',
    part: 'media-type',
    expected,
    actual: type ?? 'nothing',
    pointer: reply.pointer,
  };
  checks.unshift(toCheck('Media type matches the spec', media ? [] : [wrongType]));
  if (!media) return { checks };

  const body = checkBody(shared, media, type ?? '', received, reply.pointer);
  return { ...body, checks: [...checks, ...body.checks] };
}

function findMedia(content: Media[], type: string): Media | undefined {
  const squeeze = (text: string): string => text.toLowerCase().replace(/[\s"]|;\s*charset=[^;]*/g, '');
  const exact = content.find(({ mediaType }) => squeeze(mediaType) === squeeze(type));
  const covering = matchMediaType(
    type,
    content.map(({ mediaType }) => mediaType),
  );
  return exact ?? content.find(({ mediaType }) => mediaType === covering);
}

function headerFindings({ validator, schemas }: CompiledShared, reply: ReplyContract, received: Received): Finding[] {
  return (reply.headers ?? []).flatMap(({ name, required, schema, pointer }): Finding[] => {
    const place = { side: 'provider', part: 'header', at: name, pointer } as const;
    const text = headerValue(received.headers, name);
    if (text === undefined) {
      return required ? [{ ...place, keyword: 'required', expected: 'this header', actual: 'nothing' }] : [];
    }
    const mismatches = schema ? validator.validate(fromText(text, schema, schemas), schema, 'reply') : [];
    return mismatches.map(({ keyword, expected }) => ({ ...place, keyword, expected, actual: show(text) }));
  });
}

function checkBody(
  shared: CompiledShared,
  media: Media,
  type: string,
  received: Received,
  pointer: string,
): ContractChecks {
  const name = 'Body matches the spec';
  const { schema } = media;
  const reading = readingOf(shared, media, type, received);
  if (reading === undefined) return { checks: [] };

  const value: Json | undefined =
    reading === 'json' ? received.json : fromText(received.text, schema as Schema, shared.schemas);
  if (value === undefined) {
    const mismatch = { keys: [], keyword: 'json', expected: 'JSON', actual: received.body, pointer };
    return { checks: [toCheck(name, [{ ...toFinding('body', mismatch), actualType: undefined }])] };
  }
  if (!schema) return { checks: [toCheck(name, [])] };
  const { faults, undeclared } = shared.validator.inspect(value, schema);
  const inBody = (found: Mismatch): Finding => toFinding('body', found);
  return { checks: [toCheck(name, faults.map(inBody))], undeclared: undeclared.map(inBody) };
}

/** How a body is read for its schema. XML, files and the like are not. */
function readingOf(
  { schemas }: CompiledShared,
  { mediaType, schema }: Media,
  type: string,
  { json }: Received,
): 'json' | 'text' | undefined {
  const shapes = schema ? alternativesOf(schema, schemas) : [];
  const isWildcard = mediaType.includes('*');
  if (shapes[0]?.format === 'binary') return undefined;
  if (bodyKind(type) === 'json') return schema || !isWildcard ? 'json' : undefined;
  const types = shapes.flatMap(typesOf);
  if (types.length === 0 || baseMediaType(type).endsWith('xml')) return undefined;
  if (!types.includes('object') && !types.includes('array'))
    return baseMediaType(type).startsWith('text/') ? 'text' : undefined;
  // JSON also comes as `text/plain` and under names of its own. JSON Lines with one record parses as JSON too, but is
  // not judged as such.
  const isJson = typeof json === 'object' && !isJsonLines(type);
  return isJson || (isWildcard && !types.includes('string')) ? 'json' : undefined;
}
