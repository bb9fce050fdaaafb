// The media types of a body, and the schema of each.
import { baseMediaType, bodyKind, isXml, matchMediaType } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Media } from '../../openapi/index.js';
import { type Direction, type Schema, type Schemas, flatten, own } from '../../schema/index.js';
import { mapSides, rolesOf } from '../difference.js';
import { type Notation, allowsAll } from '../schemas/index.js';
import type { Sides } from '../types.js';
import type { PartScope } from './scope.js';
import { compareSerialisation, structureOf } from './serialisation.js';

const USUAL_ENCODING: Serialisation = { style: 'form', explode: true };

/** A client has chosen one of the old media types, to send or to ask for. So each of them must remain. */
export function compareContent(
  content: Sides<Media[]>,
  holders: Sides<string>,
  direction: Direction,
  part: PartScope,
): void {
  const matched = new Set<Media>();
  for (const before of content.before) {
    const after = successorOf(before, content.after);
    const subject = part.subject({ before: before.pointer, after: after?.pointer }, holders);
    const [from, to] = [before.mediaType, after?.mediaType];
    if (!after) {
      part.note('media-type-removed', subject, `is no longer ${from}`, { from });
      continue;
    }
    matched.add(after);
    const { sent, accepted } = rolesOf({ before, after }, direction);
    const isUncovered = matchMediaType(sent.mediaType, [accepted.mediaType]) === undefined;
    const isOtherVersion = baseMediaType(from) === baseMediaType(after.mediaType) && !isSameType(before, after);
    if (isUncovered || isOtherVersion)
      part.note('media-type-changed', subject, `was ${from}, and is now ${to}`, { from, to });
    compareMedia({ before, after }, part);
  }
  for (const after of content.after.filter((media) => ![...matched].some((one) => isSameType(one, media)))) {
    const subject = part.subject({ before: undefined, after: after.pointer }, holders);
    part.note('media-type-added', subject, `may now be ${after.mediaType}`, { to: after.mediaType });
  }
}

/** A charset or a boundary makes no other type, but a `version` or a `profile` does. */
function isSameType(one: Media, other: Media): boolean {
  const comparable = ({ mediaType }: Media): string =>
    mediaType.toLowerCase().replace(/;\s*(charset|boundary)=[^;]*|[\s"]|;$/g, '');
  return comparable(one) === comparable(other);
}

function successorOf(before: Media, others: Media[]): Media | undefined {
  const covering = matchMediaType(
    before.mediaType,
    others.map(({ mediaType }) => mediaType),
  );
  // Generators write a wildcard where the code names no type.
  const covered = others.filter(({ mediaType }) => matchMediaType(mediaType, [before.mediaType]));
  return (
    others.find(({ mediaType }) => mediaType === before.mediaType) ??
    others.find((other) => isSameType(before, other)) ??
    others.find(({ mediaType }) => mediaType === covering) ??
    covered.find(({ mediaType }) => bodyKind(mediaType) === 'json') ??
    covered[0]
  );
}

function notationOf({ mediaType }: Media): Notation {
  if (isXml(mediaType)) return 'xml';
  const kind = bodyKind(mediaType);
  if (kind === 'form' || kind === 'multipart') return 'form';
  return baseMediaType(mediaType) === 'text/plain' ? 'text' : 'json';
}

function compareMedia(media: Sides<Media>, part: PartScope): void {
  const pointers = mapSides(media, ({ pointer }) => pointer);
  const written = (key: 'schema' | 'itemSchema'): Sides<Schema | undefined> =>
    mapSides(media, (one, side) => (saysAnything(one[key], part.schemas[side]) ? one[key] : undefined));
  const [whole, item] = [written('schema'), written('itemSchema')];
  for (const { before, after } of [whole, item]) {
    if (before && after) part.compareSchemas({ before, after }, pointers, notationOf(media.before));
  }

  const schemas = mapSides(whole, (schema, side) => schema ?? item[side]);
  // OpenAPI 3.1 leaves out the schema of a file or a text, where 3.0 has a string.
  const isJson = bodyKind(media.before.mediaType) === 'json';
  const matters = mapSides(schemas, (one, side) => one && (isJson || structureOf(one, part.schemas[side])));
  if (matters.before && !schemas.after) {
    // Specs often stop describing errors that stay as they were.
    const isUnsure = /^[45]/.test(part.use.status ?? '');
    part.note('schema-removed', part.subject(pointers), 'no longer has a schema', { isUnsure });
  }
  if (matters.after && !schemas.before) part.note('schema-added', part.subject(pointers), 'now has a schema');
  if (bodyKind(media.before.mediaType) === 'form') compareEncodings(media, part);
}

/** An empty schema is as good as none, and so is one that only says that the body is a file. */
function saysAnything(schema: Schema | undefined, schemas: Schemas): boolean {
  const { names: _, ...rules } = flatten(schema ?? {}, schemas);
  return !allowsAll(rules) && rules.format !== 'binary';
}

function compareEncodings(media: Sides<Media>, part: PartScope): void {
  const whole = part.subject(mapSides(media, ({ pointer }) => pointer));
  for (const name of new Set([media.before, media.after].flatMap(({ encoding }) => Object.keys(encoding ?? {})))) {
    const fields = mapSides(media, (one, side) => own(flatten(one.schema ?? {}, part.schemas[side]).properties, name));
    if (!fields.before || !fields.after) continue;
    const ways = mapSides(media, ({ encoding }) => own(encoding, name) ?? USUAL_ENCODING);
    const subject = { ...whole, at: `${whole.at}.${name}`, field: name };
    compareSerialisation(ways, structureOf(fields.before, part.schemas.before), subject, part.note);
  }
}
