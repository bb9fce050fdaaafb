// Which statuses a script takes, from the places where it tests the status.
import type { AnyNode } from 'acorn';
import { acorn } from '../../../core/index.js';
import { own } from '../../../schema/index.js';
import { ANY_SUCCESS } from '../types.js';
import { type Syntax, isFunction } from './syntax.js';

/** Postman's assertions that name a status. */
const NAMED: Record<string, string[]> = {
  ok: ['200'],
  accepted: ['202'],
  badRequest: ['400'],
  unauthorized: ['401'],
  unauthorised: ['401'],
  forbidden: ['403'],
  notFound: ['404'],
  notAcceptable: ['406'],
  rateLimited: ['429'],
  success: ['2XX'],
  redirection: ['3XX'],
  clientError: ['4XX'],
  serverError: ['5XX'],
  error: ['4XX', '5XX'],
};

export const namedStatuses = (word: string): string[] | undefined => own(NAMED, word);

const INEXACT_WORDS = /^(not|below|above|least|most|within|lessThan|greaterThan|[lg]te?)$/;

/** What the test around `node` takes. Empty if that cannot be told. */
export function statusesTestedAt(node: AnyNode, syntax: Syntax): string[] {
  const statement = syntax.around(node, (outer) => isFunction(outer) || /(Statement|Declaration)$/.test(outer.type));
  const isGuard = statement.type === 'IfStatement';
  const codes: string[] = [];
  let isRange = false;
  acorn().ancestor(isGuard ? statement.test : statement, {
    Literal({ value }) {
      if (typeof value === 'number' && value >= 100 && value < 600) codes.push(String(value));
    },
    BinaryExpression({ operator }) {
      isRange ||= /^(<|>|!=)/.test(operator);
    },
    MemberExpression({ property }) {
      isRange ||= property.type === 'Identifier' && INEXACT_WORDS.test(property.name);
    },
  });
  if (isRange) return [...ANY_SUCCESS, '4XX'];
  // A script that steps aside for a failure goes on with a success.
  return isGuard && codes.every((code) => code >= '400') ? [...codes, ...ANY_SUCCESS] : codes;
}
