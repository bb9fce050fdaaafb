import { baseMediaType, boundaryOf, decodeMultipart, shellWord, tryParseJson } from '../../core/index.js';
import type { SentRequest } from '../../model/index.js';

/** Headers that Newman adds by itself, and that curl adds too or does not need. */
const AUTOMATIC =
  /^(content-length|connection|accept-encoding|postman-token): |^(accept: \*\/\*|cache-control: no-cache)$|^user-agent: PostmanRuntime/i;
const PART_HEAD = /^Content-Disposition: form-data; name="([^"=]*)"(?:; filename="(.*)")?$/;

/** One shell line that repeats a request. Masked values stay masked. */
export function curlLine({ method, url, headers, body, bytes, cut }: SentRequest): string {
  const isWhole = body !== undefined && !cut && !body.includes('\0');
  const hasBody = isWhole || bytes > 0;
  const type = headers.find(([name]) => name.toLowerCase() === 'content-type');
  const form = isWhole ? formWords(body, type?.[1] ?? '') : undefined;

  const words = ['curl'];
  if (method === 'HEAD') words.push('--head');
  else if (method !== 'GET' || hasBody) words.push('-X', method);
  if (/[[\]{}]/.test(url)) words.push('--globoff');
  words.push(...(url.startsWith('-') ? ['--url', url] : [url]));

  for (const header of headers) {
    const [name, value] = header;
    const isOwnHost = name.toLowerCase() === 'host' && url.includes(`//${value}`);
    if (isOwnHost || AUTOMATIC.test(`${name}: ${value}`) || (form && header === type)) continue;
    words.push('-H', value === '' ? `${name};` : `${name}: ${value}`);
  }

  if (isWhole) words.push(...(form ?? ['--data-raw', onOneLine(body)]));
  else if (hasBody) words.push('--data-binary', '@body');
  const line = words.map(shellWord).join(' ');
  return hasBody && !isWhole ? `${line} # supply the file "body": the journal does not hold its ${bytes} bytes` : line;
}

/** A multipart body field by field, since the journal holds the names of files and not their content. */
function formWords(body: string, type: string): string[] | undefined {
  if (baseMediaType(type) !== 'multipart/form-data') return undefined;
  const words: string[] = [];
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
  // Newman adds the boundary to a written Content-Type only as it sends.
  const withBoundary = boundaryOf(type) ? type : `${type}; boundary=${/^--(.*)/.exec(body)?.[1]}`;
  for (const { head, content } of decodeMultipart(body, withBoundary) ?? []) {
    const [, name, file] = PART_HEAD.exec(head) ?? [];
    if (name === undefined) return undefined;
    if (file === undefined) words.push('--form-string', `${name}=${content}`);
    // The file name of a part that holds its content is not a path to read.
    else if (content) words.push('-F', `${name}=${quote(content)};filename=${quote(file)}`);
    else words.push('-F', `${name}=@${quote(file)}`);
  }
  return words.length > 0 ? words : undefined;
}

/** A line break in valid JSON is never inside a string. */
function onOneLine(body: string): string {
  return tryParseJson(body) === undefined ? body : body.replace(/\r?\n\s*/g, '');
}
