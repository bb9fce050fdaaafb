// Text made safe for each place in a request.
import { escapeComponent } from '../../core/index.js';

export type Escape = (text: string) => string;

/** For `allowReserved`. `&`, `#` and `+` would change what the query means, so they are still encoded. */
export const escapeUnreserved: Escape = (text) =>
  text.replace(/%(?![\da-f]{2})|[^%:/?@!$'()*,;=[\]]+/gi, escapeComponent);

export const escapeDots: Escape = (segment) => (/^\.\.?$/.test(segment) ? segment.replaceAll('.', '%2E') : segment);

/** For a value that spans segments. */
export const escapeSegments: Escape = (text) => text.split('/').map(escapeComponent).map(escapeDots).join('/');

/** A header holds one line of Latin-1. */
export const escapeHeader: Escape = (text) =>
  text.replace(/[\r\n]+/g, ' ').replace(/[^\t -~\xA0-\xFF]+/g, escapeComponent);

/** Only what a cookie cannot hold is encoded, so that a value from the server returns as it came. */
export const escapeCookie: Escape = (text) => text.replace(/[^!-~]+|[",;\\]/g, escapeComponent);

/** The name of a multipart field stands in quotes, in a header line. */
export const escapePartName: Escape = (text) => text.replace(/["\r\n]/g, escapeComponent);

const ENTITIES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos', '\r': '#13' };

export const escapeXml: Escape = (text) => text.replace(/[&<>"'\r]/g, (mark) => `&${ENTITIES[mark]};`);

export function toBase64(text: string): string {
  const bytes = escapeComponent(text).replace(/%(..)/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return btoa(bytes);
}
