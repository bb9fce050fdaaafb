// Takes the text of a query, a form, a cookie header or a multipart body apart.

/** A decoded name, and a value that is still encoded: an encoded comma is no delimiter. */
export type Entry = [name: string, value: string];
export type Decode = (text: string) => string;

/** Changes each run of percent escapes. One that is no UTF-8 stays as it is. */
export function mapEscapes(text: string, decode: Decode): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decode(run);
    } catch {
      return run;
    }
  });
}

export const decodePercent: Decode = (text) => mapEscapes(text, decodeURIComponent);
export const decodeForm: Decode = (text) => decodePercent(text.replaceAll('+', ' '));

export function toPairs(parts: string[], decode: Decode): Entry[] {
  return parts
    .filter((part) => part !== '')
    .map((part) => {
      const [name = '', value = ''] = part.split(/=(.*)/s, 2);
      return [decode(name), value];
    });
}

export function formEntries(text: string): Entry[] {
  return toPairs(text.split('&'), decodeForm);
}

export function cookieEntries(header: string): Entry[] {
  const parts = header.split(';').map((part) => part.trim());
  return toPairs(parts, decodePercent).map(([name, value]) => [name, value.replace(/^"(.*)"$/s, '$1')]);
}

/** Undefined if the body is not divided by the boundary of its media type. */
export function multipartEntries(body: string, contentType: string): Entry[] | undefined {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType) ?? [];
  const boundary = quoted ?? bare;
  if (boundary === undefined) return undefined;
  const parts = `\r\n${body}`.split(`\r\n--${boundary}`).slice(1);
  if (!parts.pop()?.startsWith('--')) return undefined;
  return parts.flatMap((part): Entry[] => {
    const [head = '', content = ''] = part.split(/\r\n\r\n(.*)/s, 2);
    const [, inQuotes, plain] = /^content-disposition:.*?;\s*name=(?:"([^"]*)"|([^;\s]+))/im.exec(head) ?? [];
    const name = inQuotes ?? plain;
    return name === undefined ? [] : [[name.replace(/%22|%0D|%0A/gi, decodePercent), content]];
  });
}
