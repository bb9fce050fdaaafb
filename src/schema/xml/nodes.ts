// What the nodes of an element hold, whatever the schema.
import { type Json, type XmlAttribute, type XmlElement, type XmlName, toNumber } from '../../core/index.js';
import type { Schema, SchemaType } from '../types.js';
import { typesOf } from '../values.js';

/** The field for text that stands beside attributes or elements, if the schema has none for it. */
export const TEXT_KEY = '#text';

const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

export function childrenOf({ nodes }: XmlElement): XmlElement[] {
  return nodes.filter((node) => typeof node !== 'string');
}

/** Without that of its children. */
export function textOf({ nodes }: XmlElement): string {
  return nodes.filter((node) => typeof node === 'string').join('');
}

export function allTextOf({ nodes }: XmlElement): string {
  return nodes.map((node) => (typeof node === 'string' ? node : allTextOf(node))).join('');
}

function isForValidators({ prefix, namespace }: XmlName): boolean {
  return prefix === 'xsi' || namespace === SCHEMA_INSTANCE;
}

/** Not `xsi:type`, `xml:lang` and the like, which a spec need not declare. */
export function isData(node: XmlName): boolean {
  return !isForValidators(node) && node.prefix !== 'xml';
}

export function isNil({ attributes }: XmlElement): boolean {
  const saysNil = (one: XmlAttribute): boolean => one.name === 'nil' && /^(true|1)$/.test(one.value.trim());
  return attributes.some((one) => isForValidators(one) && saysNil(one));
}

/** The values that a text may stand for, in the spellings of XML Schema. The text itself, if it fits no type. */
export function scalarsOf(text: string, shape: Schema): Json[] {
  const trimmed = text.trim();
  const found = typesOf(shape).flatMap((type) => scalarOf(type, text, trimmed));
  if (found.length === 0) found.push(text);
  if (shape.nullable && trimmed === '') found.push(null);
  return found;
}

function scalarOf(type: SchemaType, text: string, trimmed: string): Json[] {
  // White space around a text may be its own, or the indentation of the document.
  if (type === 'string') return text === trimmed ? [text] : [text, trimmed];
  if (type === 'null') return trimmed === '' ? [null] : [];
  if (type === 'boolean') return /^(true|false|1|0)$/i.test(trimmed) ? [/^[t1]/i.test(trimmed)] : [];
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(trimmed) && Number.isFinite(Number(trimmed));
  return isNumber && (type === 'integer' || type === 'number') ? [toNumber(trimmed.replace(/^\+/, ''))] : [];
}
