export type BodyKind = 'json' | 'form' | 'multipart' | 'text' | 'binary';

/** A media type without its parameters, in lower case. */
export function baseMediaType(mediaType: string): string {
  return mediaType.replace(/;.*/s, '').trim().toLowerCase();
}

export function bodyKind(mediaType: string): BodyKind {
  const type = baseMediaType(mediaType);
  if (/[/+]json$/.test(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type.startsWith('multipart/')) return 'multipart';
  return /^text\/|[/+-](xml|yaml|javascript|graphql|ndjson|jsonl|sql)$/.test(type) ? 'text' : 'binary';
}

export function isXml(mediaType: string): boolean {
  return /[/+]xml$/.test(baseMediaType(mediaType));
}

/** The boundary that a multipart media type names. */
export function boundaryOf(mediaType: string): string | undefined {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(mediaType) ?? [];
  return quoted ?? bare;
}

export function isJsonLines(mediaType: string): boolean {
  return /(ndjson|ldjson|jsonl|json-?lines)$/.test(baseMediaType(mediaType));
}

/** A body that is a series of items: JSON Lines, a JSON text sequence or server-sent events. */
export type StreamKind = 'lines' | 'sequence' | 'events';

export function streamKind(mediaType: string): StreamKind | undefined {
  const type = baseMediaType(mediaType);
  if (type === 'text/event-stream') return 'events';
  if (/[/+]json-seq$/.test(type)) return 'sequence';
  return isJsonLines(type) || type === 'application/stream+json' ? 'lines' : undefined;
}

/** The declared media type that covers one received: the same, else `type/*`, else any. */
export function matchMediaType(received: string, declared: readonly string[]): string | undefined {
  const type = baseMediaType(received);
  const wanted = [type, type.replace(/\/.*\+/, '/*+'), type.replace(/\/.*/, '/*'), '*/*'];
  return wanted
    .map((name) => declared.find((known) => baseMediaType(known) === name))
    .find((found) => found !== undefined);
}
