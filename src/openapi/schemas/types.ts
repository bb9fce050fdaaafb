import type { Schema, SchemaType } from '../../schema/index.js';
import type { Node } from '../documents/index.js';

interface Typed {
  type: SchemaType;
  format?: string;
}

/** The types, and what people write for them. */
const SPELLINGS: [string[], Typed][] = [
  [['string', 'str', 'text'], { type: 'string' }],
  [['integer', 'int', 'long', 'int32', 'int64'], { type: 'integer' }],
  [['number', 'float', 'double', 'decimal'], { type: 'number' }],
  [['boolean', 'bool'], { type: 'boolean' }],
  [['array', 'list'], { type: 'array' }],
  [['object', 'dict', 'map'], { type: 'object' }],
  [['null'], { type: 'null' }],
  [['file', 'binary'], { type: 'string', format: 'binary' }],
  [['date'], { type: 'string', format: 'date' }],
  [['datetime', 'date-time'], { type: 'string', format: 'date-time' }],
  [['uuid'], { type: 'string', format: 'uuid' }],
];
const TYPES = new Map(SPELLINGS.flatMap(([names, typed]) => names.map((name) => [name, typed] as const)));

export function typeNamed(name: string): Typed | undefined {
  return TYPES.get(name.toLowerCase());
}

export function readType(node: Node): Pick<Schema, 'type' | 'format'> {
  const usual = TYPES.get(node.value as string);
  if (usual && usual.type === node.value) return { type: usual.type };
  const found = (node.value === null ? [node] : node.items()).map((item) => {
    const name = item.value === null ? 'null' : (item.text ?? '');
    const typed = typeNamed(name);
    if (typed?.type !== name && name !== 'file') {
      const reading = typed ? `It is read as ${typed.type}.` : 'Any value passes.';
      node.warn({ code: 'unknown-type', message: `${name ? `"${name}"` : 'This'} is not a type. ${reading}` });
    }
    return typed;
  });
  if (found.length === 0 || !found.every((typed) => typed !== undefined)) return {};
  return Array.isArray(node.value) ? { type: [...new Set(found.map(({ type }) => type))] } : { ...found[0] };
}
