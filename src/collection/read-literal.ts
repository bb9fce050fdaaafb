// The way back from `toLiteral`. Nothing is evaluated: what is not plain data stays text.
import type { AnyNode, Property, SpreadElement } from 'acorn';
import { holdsFilter } from '../core/index.js';
import { Code } from './literal.js';

/** `text` is the script that `node` was parsed from. */
export function fromLiteral(node: AnyNode, text: string): unknown {
  if (node.type === 'Literal' && !node.regex) return node.value;
  if (node.type === 'ArrayExpression') return node.elements.map((element) => element && fromLiteral(element, text));
  if (node.type === 'ObjectExpression' && node.properties.every(isNamed)) {
    const nameOf = (key: AnyNode): unknown => (key.type === 'Identifier' ? key.name : fromLiteral(key, text));
    return Object.fromEntries(node.properties.map(({ key, value }) => [nameOf(key), fromLiteral(value, text)]));
  }
  const source = text.slice(node.start, node.end);
  if (/^-\d[\d.e+-]*$/.test(source) && node.type === 'UnaryExpression') return Number(source);
  const digits = /^BigInt\('(-?\d+)'\)$/.exec(source)?.[1];
  return digits === undefined ? new Code(source) : BigInt(digits);
}

function isNamed(member: Property | SpreadElement): member is Property {
  return member.type === 'Property' && (!member.computed || member.key.type === 'Literal');
}

/** Whether the runtime, or a script that passes it this value, would run JavaScript from it. */
export function holdsCode(value: unknown): boolean {
  if (value instanceof Code) return true;
  if (typeof value === 'string') return holdsFilter(value);
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsCode);
}
