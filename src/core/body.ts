// Turns the text of a body into a value, and the parts of a body into its text.
import { type Json, stringifyJson, tryParseJson } from './json.js';
import { baseMediaType, bodyKind, boundaryOf } from './media-type.js';
import { type Decode, type TextPair, decodeForm, decodePercent, formEntries } from './pairs.js';

interface DecodedBody {
  /** Without a byte order mark. */
  text: string;
  /**
   * Undefined if the text is not JSON. The media type does not count, since JSON is often labelled as something else.
   */
  json?: Json;
  /** The JSON, else the text. Undefined for an empty body. */
  value?: Json;
}

export interface DecodedForm {
  /** Each value is as it was sent, so that a list can be split before its items are decoded. */
  entries: TextPair[];
  decode: Decode;
}

interface BodyPart {
  /** Its header lines. */
  head: string;
  content: string;
}

export interface GraphqlBody {
  query?: string;
  operationName?: string;
  /** Postman holds them as JSON text. */
  variables?: unknown;
}

export function decodeBody(sent: string): DecodedBody {
  const text = sent.startsWith('\uFEFF') ? sent.slice(1) : sent;
  const json = tryParseJson(text);
  const value = json === undefined ? text || undefined : json;
  return { text, json, value };
}

export function isFormType(mediaType: string): boolean {
  const type = baseMediaType(mediaType);
  return type === 'application/x-www-form-urlencoded' || type === 'multipart/form-data';
}

/** Undefined if the media type is no form's, or a multipart body is not divided by the boundary that it names. */
export function decodeFields(text: string, mediaType: string): DecodedForm | undefined {
  if (!isFormType(mediaType)) return undefined;
  if (bodyKind(mediaType) === 'form') return { entries: formEntries(text), decode: decodeForm };
  const parts = text === '' ? [] : decodeMultipart(text, mediaType);
  return parts && { entries: parts.flatMap(toEntry), decode: String };
}

/** Undefined if the body is not divided by the boundary of its media type. */
export function decodeMultipart(text: string, mediaType: string): BodyPart[] | undefined {
  const boundary = boundaryOf(mediaType);
  if (boundary === undefined) return undefined;
  const sections = `\r\n${text}`.split(`\r\n--${boundary}`).slice(1);
  if (!sections.at(-1)?.startsWith('--')) return undefined;
  return sections.slice(0, -1).map((section) => {
    const [head = '', content = ''] = section.split(/\r\n\r\n(.*)/s, 2);
    return { head: head.trimStart(), content };
  });
}

function toEntry({ head, content }: BodyPart): TextPair[] {
  const [, quoted, bare] = /^content-disposition:.*?;\s*name=(?:"([^"]*)"|([^;\s]+))/im.exec(head) ?? [];
  const name = quoted ?? bare;
  return name === undefined ? [] : [[name.replace(/%22|%0D|%0A/gi, decodePercent), content]];
}

export function encodeMultipart(parts: BodyPart[], boundary: string): string {
  const sections = parts.map(({ head, content }) => `--${boundary}\r\n${head}\r\n\r\n${content}\r\n`);
  return `${sections.join('')}--${boundary}--\r\n`;
}

/** The header line of a form's part. It escapes nothing. */
export function formDataHead(name: string, fileName?: string): string {
  const file = fileName === undefined ? '' : `; filename="${fileName}"`;
  return `Content-Disposition: form-data; name="${name}"${file}`;
}

export function encodeGraphql({ query, operationName, variables }: GraphqlBody): string {
  const parsed = typeof variables === 'string' ? tryParseJson(variables) : variables;
  return stringifyJson({ query, operationName, variables: parsed });
}
