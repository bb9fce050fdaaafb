// How a parameter or the field of a form is written into a request.
import { baseMediaType } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Schema, type Schemas, alternativesOf, typesOf } from '../../schema/index.js';
import { type Note, type Subject, mapSides } from '../difference.js';
import type { Sides } from '../types.js';

/** In these styles, a single value looks the same. */
const PLAIN_STYLES = /^(form|simple|cookie|\w+Delimited|deepObject)$/;

type Structure = 'object' | 'array' | undefined;

/** Undefined for a schema of single values. */
export function structureOf(schema: Schema, schemas: Schemas): Structure {
  const types = alternativesOf(schema, schemas).flatMap(typesOf);
  return (['object', 'array'] as const).find((type) => types.includes(type));
}

export function compareSerialisation(
  ways: Sides<Serialisation>,
  structure: Structure,
  subject: Subject,
  note: Note,
): void {
  const { before: from, after: to } = mapSides(ways, (way) => describe(way, structure));
  if (from !== to) note('serialisation-changed', subject, `was written as ${from}, and is now as ${to}`, { from, to });
  if (ways.before.allowReserved && !ways.after.allowReserved) {
    const details = { keyword: 'allowReserved', isUnsure: true };
    note('serialisation-changed', subject, 'no longer allows reserved characters', details);
  }
}

/** Two ways that give the same text have the same description. */
function describe({ style, explode, mediaType }: Serialisation, structure: Structure): string {
  if (mediaType && !mediaType.startsWith('text/plain')) return baseMediaType(mediaType);
  if (!structure) return PLAIN_STYLES.test(style) ? 'plain text' : `style ${style}`;
  if (style === 'deepObject' || (style === 'simple' && structure === 'array')) return `style ${style}`;
  // An exploded list repeats its name, and so has no delimiter.
  const usual = explode && style.endsWith('Delimited') ? 'form' : style;
  return `style ${usual}${explode ? ', exploded' : ', not exploded'}`;
}
