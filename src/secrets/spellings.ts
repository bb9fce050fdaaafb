const hex = (character: string, width: number): string => character.charCodeAt(0).toString(16).padStart(width, '0');
const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
const unicodeEscape = (character: string): string => `\\u${hex(character, 4)}`;

/** Encoders differ in what they leave alone: forms, `encodeURIComponent`, RFC 3986, `encodeURI`, Postman's queries. */
const PERCENT_ENCODED = [/[^\w*.-]+/g, /[^\w!'()*.~-]+/g, /[^\w.~-]+/g, /[^!-~]+|["%<>[-^`{-}]/g, /[^!-~]+|["#&'<>]/g];

/** A secret and the parts of it that are secrets alone: the token of `Bearer x`, both halves of `user:password`. */
export function partsOf(secret: string): string[] {
  const whole = secret.trim();
  const [, scheme, token] = /^(bearer|basic|token|apikey)\s+(\S+)$/i.exec(whole) ?? [];
  if (scheme && token) {
    const decoded = Buffer.from(token, 'base64').toString();
    const isPair = /^basic$/i.test(scheme) && decoded.includes(':');
    return [whole, token, ...(isPair ? partsOf(decoded) : [])];
  }
  const halves = whole.includes('://') ? undefined : /^([^:]*):(.*)$/s.exec(whole)?.slice(1);
  return [...new Set([secret, whole, ...(halves ?? [])])];
}

/** The ways in which a text appears in headers, URLs, JSON, forms and markup. */
export function spellingsOf(text: string): string[] {
  const json = inJson(text);
  const inJsons = [
    json,
    json.replaceAll('/', '\\/'),
    json.replace(/[^ -~]/g, unicodeEscape),
    json.replace(/[<>&]/g, unicodeEscape),
  ];
  const inUrls = PERCENT_ENCODED.map((encoded) =>
    text.replace(encoded, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&')),
  ).flatMap((url) => [url, url.replaceAll('%20', '+'), url.replace(/%[\dA-F]{2}/g, (byte) => byte.toLowerCase())]);
  const inMarkup = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const bytes = Buffer.from(text);
  const inBase64 = [bytes.toString('base64'), bytes.toString('base64').replace(/=+$/, ''), bytes.toString('base64url')];
  return [
    ...new Set([text, ...inJsons, inJson(json), ...inUrls, inMarkup, inMarkup.replaceAll('"', '&quot;'), ...inBase64]),
  ];
}
