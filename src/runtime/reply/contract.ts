import { matchStatus, statusMatches, successStatuses } from '../../core/index.js';
import type { Check, Finding } from '../../model/index.js';
import { fromText } from '../../schema/index.js';
import { type ChecksAndWarnings, toCheck } from '../checks.js';
import { headerValue } from '../host.js';
import { STRICT_VARIABLE } from '../protocol.js';
import type { CompiledShared, Contract, ReplyContract } from '../types.js';
import { type ContractChecks, checkBody } from './body.js';
import { declaredReply, findMedia } from './declared.js';
import type { Evidence } from './expectations.js';
import { type Received, show } from './received.js';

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
  const reply = declaredReply(contract, status);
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
