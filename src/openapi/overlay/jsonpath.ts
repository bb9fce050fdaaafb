// json-p3, as overlays need it. It interprets a query, and runs none of it as code.
import {
  type FilterFunction,
  FunctionExpressionType,
  JSONPathEnvironment,
  JSONPathNodeList,
  type JSONPathQuery,
  jsonpath,
} from 'json-p3';
import { toNumber } from '../../core/index.js';
import { matchesPattern, tokensOf } from '../../schema/index.js';
import { inRfcSpelling } from './older-spellings.js';

const { FilterExpression, InfixExpression, NumberLiteral, compare } = jsonpath.expressions;
const { LogicalType, ValueType } = FunctionExpressionType;

export class SlowPattern extends Error {}

function matches(pattern: string, text: string): boolean {
  // The RFC's dot takes Unicode's line separators too, unlike JavaScript's.
  const tokens = tokensOf(pattern).map((token) => (token === '.' ? '[^\\n\\r]' : token));
  const verdict = matchesPattern(tokens.join(''), text);
  if (verdict === 'undecided') throw new SlowPattern();
  return verdict === true;
}

function ofValues(call: (one: unknown, other: unknown) => boolean): FilterFunction {
  return { argTypes: [ValueType, ValueType], returnType: LogicalType, call };
}

function ofTexts(test: (text: string, other: string) => boolean): FilterFunction {
  return ofValues((text, other) => typeof text === 'string' && typeof other === 'string' && test(text, other));
}

/** The library's own `match` and `search` take a number for its digits, and can take hours over a short text. */
const RFC_FUNCTIONS = {
  match: ofTexts((text, pattern) => matches(`^(?:${pattern})$`, text)),
  // A schema's pattern may stand between slashes. Here they are part of it.
  search: ofTexts((text, pattern) => matches(`${pattern}(?:)`, text)),
};

/** What `inRfcSpelling` makes of JavaScript's methods. */
const OLDER_FUNCTIONS = {
  starts_with: ofTexts((text, start) => text.startsWith(start)),
  ends_with: ofTexts((text, end) => text.endsWith(end)),
  includes: ofValues((whole, part) =>
    typeof whole === 'string' ? whole.includes(String(part)) : Array.isArray(whole) && whole.includes(part),
  ),
};

function environment(strict: boolean, functions: Record<string, FilterFunction>): JSONPathEnvironment {
  // Documents have a limit of their own on nesting. The selector of keys is off, since an action changes values.
  const made = new JSONPathEnvironment({ strict, maxRecursionDepth: Infinity, keysPattern: /(?!)/y });
  for (const [name, call] of Object.entries(functions)) made.functionRegister.set(name, call);
  return made;
}

const rfc = environment(true, RFC_FUNCTIONS);
const older = environment(false, { ...RFC_FUNCTIONS, ...OLDER_FUNCTIONS });

/** Both throw a `JSONPathError` for what they cannot read. */
export const compileAsRfc = (path: string): JSONPathQuery => withExactIntegers(rfc.compile(path));
export const compileAsOlder = (path: string): JSONPathQuery => withExactIntegers(older.compile(inRfcSpelling(path)));

/** The library rounds an integer beyond 2^53 in a query, and compares none in a document. */
function withExactIntegers(query: JSONPathQuery): JSONPathQuery {
  const parts = new Set<object>([query]);
  // The set grows as it is walked.
  for (const part of parts) {
    if (part instanceof InfixExpression && !part.logical) part.evaluate = (context) => compareExactly(part, context);
    for (const [name, inner] of Object.entries(part)) {
      if (typeof inner === 'object' && inner !== null && name !== 'environment') parts.add(inner);
    }
  }
  return query;
}

function compareExactly(
  { left, operator, right }: InstanceType<typeof InfixExpression>,
  context: jsonpath.FilterContext,
): boolean {
  function valueOf(side: InstanceType<typeof FilterExpression>): unknown {
    if (side instanceof NumberLiteral) return toNumber(side.token.value);
    const value = side.evaluate(context);
    return value instanceof JSONPathNodeList && value.nodes.length === 1 ? value.nodes[0]?.value : value;
  }
  const [one, other] = [valueOf(left), valueOf(right)];
  if (!isNumeric(one) || !isNumeric(other)) return compare(one, operator, other);
  return compare(Number(one > other), operator, Number(one < other));
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}
