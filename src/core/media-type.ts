export type BodyKind = 'json' | 'form' | 'multipart' | 'text' | 'binary';

/** A media type without its parameters, in lower case. */
export function essence(mediaType: string): string {
  return mediaType.replace(/;.*/s, '').trim().toLowerCase();
}

export function bodyKind(mediaType: string): BodyKind {
  const type = essence(mediaType);
  if (/[/+]json$/.test(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type.startsWith('multipart/')) return 'multipart';
  return /^text\/|[/+-](xml|yaml|javascript|graphql|ndjson|jsonl|sql)$/.test(type) ? 'text' : 'binary';
}

export function isJsonLines(mediaType: string): boolean {
  return /(ndjson|jsonl|jsonlines)$/.test(essence(mediaType));
}

/** The declared media type that covers one received: the same, else `type/*`, else any. */
export function matchMediaType(received: string, declared: readonly string[]): string | undefined {
  const type = essence(received);
  const wanted = [type, type.replace(/\/.*\+/, '/*+'), type.replace(/\/.*/, '/*'), '*/*'];
  return wanted.map((name) => declared.find((known) => essence(known) === name)).find((found) => found !== undefined);
}
