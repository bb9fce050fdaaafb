// The media types of a body, and the schema of each.
import { baseMediaType, bodyKind, isXml, matchMediaType } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Media } from '../../openapi/index.js';
import { type Direction, flatten, own } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Notation } from '../schemas/index.js';
import type { Sides } from '../types.js';
import { compareSerialisation, isCompound } from './parameters.js';
import type { PartScope } from './scope.js';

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
    const isNarrowed = direction === 'request' && matchMediaType(from, [after.mediaType]) === undefined;
    const isOtherVersion = baseMediaType(from) === baseMediaType(after.mediaType) && !isSameType(before, after);
    if (isNarrowed || isOtherVersion)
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
  return kind === 'form' || kind === 'multipart' || baseMediaType(mediaType) === 'text/plain' ? 'text' : 'json';
}

function compareMedia(media: Sides<Media>, part: PartScope): void {
  const pointers = mapSides(media, ({ pointer }) => pointer);
  const keys = media.before.itemSchema && media.after.itemSchema ? (['itemSchema'] as const) : [];
  for (const key of ['schema', ...keys] as const) {
    const { before, after } = mapSides(media, (one) => one[key]);
    if (before && after) part.compareSchemas({ before, after }, pointers, notationOf(media.before));
  }
  // OpenAPI 3.1 leaves out the schema of a file or a text, where 3.0 has a string.
  const described = mapSides(media, ({ schema, itemSchema }, side) =>
    isCompound(schema ?? itemSchema ?? {}, part.schemas[side]),
  );
  const has = mapSides(media, ({ schema, itemSchema }) => Boolean(schema ?? itemSchema));
  if (described.before && !has.after) part.note('schema-removed', part.subject(pointers), 'no longer has a schema');
  if (described.after && !has.before) part.note('schema-added', part.subject(pointers), 'now has a schema');
  if (bodyKind(media.before.mediaType) === 'form') compareEncodings(media, part);
}

function compareEncodings(media: Sides<Media>, part: PartScope): void {
  const whole = part.subject(mapSides(media, ({ pointer }) => pointer));
  for (const name of new Set([media.before, media.after].flatMap(({ encoding }) => Object.keys(encoding ?? {})))) {
    const fields = mapSides(media, (one, side) => own(flatten(one.schema ?? {}, part.schemas[side]).properties, name));
    if (!fields.before || !fields.after) continue;
    const ways = mapSides(media, ({ encoding }) => own(encoding, name) ?? USUAL_ENCODING);
    const subject = { ...whole, at: `${whole.at}.${name}`, field: name };
    compareSerialisation(ways, isCompound(fields.before, part.schemas.before), subject, part.note);
  }
}
