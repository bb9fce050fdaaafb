import { CHECKED_FORMATS, own } from '../../schema/index.js';
import { mapSides, rolesOf } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { allOfKeyword, movementOf, noteKeyword, placeOfKeyword } from './keywords.js';
import type { Shape } from './value.js';

/** Other names for one format. An empty one says nothing: programs hold 64 bits without being told. */
const MEANINGS: Record<string, string> = { base64: 'byte', url: 'uri', int64: '', double: '', password: '' };

/** The formats that take every value of another. */
const WIDER: Record<string, string[]> = {
  uri: ['uri-reference', 'iri', 'iri-reference'],
  'uri-reference': ['iri-reference'],
  iri: ['iri-reference'],
  email: ['idn-email'],
  hostname: ['idn-hostname'],
  int8: ['int16', 'int32'],
  int16: ['int32'],
  uint8: ['int16', 'int32', 'uint16', 'uint32', 'uint64'],
  uint16: ['int32', 'uint32', 'uint64'],
  uint32: ['uint64'],
};

const INT32 = 2 ** 31;

/** A format of text says nothing about a number, and the other way round. */
function formatsOf(shape: Shape): string[] {
  const meant = allOfKeyword(shape, 'format').map((format) => own(MEANINGS, format) ?? format);
  const isOtherKind = (format: string): boolean =>
    CHECKED_FORMATS.includes(format) && (format === 'int32') !== (shape.kind === 'number');
  return meant.filter((format) => format !== '' && !isOtherKind(format));
}

function obeys(shape: Shape, format: string): boolean {
  const { minimum = -Infinity, maximum = Infinity } = shape.merged;
  if (format === 'int32' && minimum >= -INT32 && maximum < INT32) return true;
  return formatsOf(shape).some((held) => held === format || own(WIDER, held)?.includes(format));
}

export function compareFormats(shapes: Sides<Shape>, scope: Scope): void {
  const unmet = {
    before: formatsOf(shapes.before).filter((format) => !obeys(shapes.after, format)),
    after: formatsOf(shapes.after).filter((format) => !obeys(shapes.before, format)),
  };
  // A file in a form is sent otherwise than a text, so neither stands for the other.
  const isFile = scope.notation === 'field' && [...unmet.before, ...unmet.after].includes('binary');
  const movement = isFile ? 'changed' : movementOf(unmet);
  if (!movement) return;
  const { before: from, after: to } = mapSides(shapes, ({ merged }) => merged.format);
  // A format that waybill does not know may be a mere label.
  const isUnsure = !rolesOf(unmet, scope.direction).accepted.some((format) => CHECKED_FORMATS.includes(format));
  noteKeyword(movement, placeOfKeyword(shapes, 'format'), { keyword: 'format', from, to, isUnsure }, scope);
}
