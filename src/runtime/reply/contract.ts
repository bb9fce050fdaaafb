import {
  type Json,
  bodyKind,
  essence,
  isJsonLines,
  matchMediaType,
  matchStatus,
  statusMatches,
  successStatuses,
} from '../../core/index.js';
import type { Check, Finding } from '../../model/index.js';
import { type Mismatch, type Schema, alternativesOf, fromText, typesOf } from '../../schema/index.js';
import { type Session, toCheck } from '../attempt.js';
import { type Pm, headerValue } from '../postman.js';
import { STRICT_VARIABLE } from '../protocol.js';
import type { Contract, ReplyContract } from '../types.js';
import { type Received, isSuccess, show, toFinding } from './received.js';

type Media = NonNullable<ReplyContract['content']>[number];

export interface Outcome {
  checks: Check[];
  warnings: Finding[];
}

interface Verdict {
  checks: Check[];
  /** Undefined when no body was validated. */
  undeclared?: Finding[];
}

/** The declared successes. Where `default` is all there is, it stands for any. */
export function passingStatuses(contract: Contract | undefined): string[] {
  const declared = successStatuses(Object.keys(contract?.replies ?? {})).filter((status) => status !== 'default');
  return declared.length > 0 ? declared : ['2XX', '3XX'];
}

/** A rate limit is not the refusal that `4XX` asks for. */
export function isPassing(status: number, passing: string[]): boolean {
  return passing.some((pattern) => (status === 429 ? pattern === '429' : statusMatches(status, pattern)));
}

export function checkStatus(status: number, passing: string[], contract: Contract | undefined, claim?: string): Check {
  const expected = passing.join(' or ');
  const pointer = contract && `${contract.pointer}/responses`;
  const findings: Finding[] = [{ side: 'provider', part: 'status', expected, actual: String(status), pointer }];
  return toCheck(claim ?? `Status is ${expected}`, isPassing(status, passing) ? [] : findings);
}

/** Where `default` stands for the success, it says nothing of a refusal or of the way to a login page. */
export function describes({ replies }: Contract, status: number): boolean {
  const declared = Object.keys(replies);
  return status < 300 || matchStatus(status, declared) !== 'default' || !successStatuses(declared).includes('default');
}

/** Judges a reply by what the spec declares for its status. */
export function checkReply(session: Session, pm: Pm, contract: Contract, received: Received): Outcome {
  const { checks, undeclared } = checkContract(session, contract, pm.request.method, received);
  if (!undeclared || String(pm.variables.get(STRICT_VARIABLE)) !== 'true')
    return { checks, warnings: undeclared ?? [] };
  return { checks: [...checks, toCheck('Body has no undeclared field', undeclared)], warnings: [] };
}

function checkContract(session: Session, contract: Contract, method: string, received: Received): Verdict {
  const { status } = received;
  const declared = Object.keys(contract.replies);
  // Beside a declared success, `default` describes errors.
  const key = matchStatus(status, isSuccess(status) ? successStatuses(declared) : declared);
  const reply = key === undefined ? undefined : contract.replies[key];
  if (!reply) return { checks: [] };

  const checks = reply.headers ? [toCheck('Headers match the spec', headerFindings(session, reply, received))] : [];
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

  const body = checkBody(session, media, type ?? '', received, reply.pointer);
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

function headerFindings({ validator, schemas }: Session, reply: ReplyContract, received: Received): Finding[] {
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

function checkBody(session: Session, media: Media, type: string, received: Received, pointer: string): Verdict {
  const name = 'Body matches the spec';
  const { schema } = media;
  const reading = readingOf(session, media, type, received);
  if (reading === undefined) return { checks: [] };

  const value: Json | undefined =
    reading === 'json' ? received.json : fromText(received.text, schema as Schema, session.schemas);
  if (value === undefined) {
    const mismatch = { keys: [], keyword: 'json', expected: 'JSON', actual: received.body, pointer };
    return { checks: [toCheck(name, [{ ...toFinding('body', mismatch), actualType: undefined }])] };
  }
  if (!schema) return { checks: [toCheck(name, [])] };
  const { faults, undeclared } = session.validator.inspect(value, schema);
  const inBody = (found: Mismatch): Finding => toFinding('body', found);
  return { checks: [toCheck(name, faults.map(inBody))], undeclared: undeclared.map(inBody) };
}

/** How a body is read for its schema. XML, files and the like are not. */
function readingOf(
  { schemas }: Session,
  { mediaType, schema }: Media,
  type: string,
  { json }: Received,
): 'json' | 'text' | undefined {
  const shapes = schema ? alternativesOf(schema, schemas) : [];
  const isWildcard = mediaType.includes('*');
  if (shapes[0]?.format === 'binary') return undefined;
  if (bodyKind(type) === 'json') return schema || !isWildcard ? 'json' : undefined;
  const types = shapes.flatMap(typesOf);
  if (types.length === 0 || essence(type).endsWith('xml')) return undefined;
  if (!types.includes('object') && !types.includes('array'))
    return essence(type).startsWith('text/') ? 'text' : undefined;
  // JSON also comes as `text/plain` and under names of its own. A stream of one record only looks like it.
  const isJson = typeof json === 'object' && !isJsonLines(type);
  return isJson || (isWildcard && !types.includes('string')) ? 'json' : undefined;
}
