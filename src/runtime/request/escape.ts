// Text made safe for each place in a request.
import { baseMediaType, bodyKind, escapeComponent } from '../../core/index.js';

export type Escape = (text: string) => string;

/** For `allowReserved`. `&`, `#` and `+` would change what the query means, so they are still encoded. */
export const escapeUnreserved: Escape = (text) =>
  text.replace(/%(?![\da-f]{2})|[^%:/?@!$'()*,;=[\]]+/gi, escapeComponent);

/** For a whole query. A form is written as it is sent, and plain text often stands for a framework's own pairs. */
export function queryStringEscape(mediaType: string): Escape {
  if (bodyKind(mediaType) === 'form') return (text) => text.replace(/[^&+]+/g, escapeUnreserved);
  if (baseMediaType(mediaType) === 'text/plain') return (text) => text.replace(/[^&=]+/g, escapeComponent);
  return escapeComponent;
}

export const escapeDots: Escape = (segment) => (/^\.\.?$/.test(segment) ? segment.replaceAll('.', '%2E') : segment);

/** For a value that spans segments. */
export const escapeSegments: Escape = (text) => text.split('/').map(escapeComponent).map(escapeDots).join('/');

/** A header holds one line of Latin-1. */
export const escapeHeader: Escape = (text) =>
  text.replace(/[\r\n]+/g, ' ').replace(/[^\t -~\xA0-\xFF]+/g, escapeComponent);

/** Only what a cookie cannot hold is encoded, so that a value from the server returns as it came. */
export const escapeCookie: Escape = (text) => text.replace(/[^!-~]+|[",;\\]/g, escapeComponent);

/** The style `cookie` sends a value as it is, short of what would end the cookie or the header. */
export function cookieEscape({ style }: { style: string }): Escape {
  return style === 'cookie' ? (text) => escapeHeader(text).replaceAll(';', '%3B') : escapeCookie;
}

/** The name of a multipart field stands in quotes, in a header line. */
export const escapePartName: Escape = (text) => text.replace(/["\r\n]/g, escapeComponent);

const ENTITIES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos', '\r': '#13' };

export const escapeXml: Escape = (text) => text.replace(/[&<>"'\r]/g, (mark) => `&${ENTITIES[mark]};`);

export function toBase64(text: string): string {
  const bytes = escapeComponent(text).replace(/%(..)/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return btoa(bytes);
}
