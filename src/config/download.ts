import { InputError } from '../core/index.js';
import { checkSize, decodeText } from './text.js';

const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 10;
const ACCEPT = 'application/json, application/yaml, */*;q=0.5';

/** Headers, and the one origin that may see them. */
export interface Access {
  origin: string;
  headers: Record<string, string>;
  /** What to try after a 401 or a 403, in place of the usual advice. */
  refusalHint?: string;
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** A URL as it may be printed: a password or a token often stands before the host or in the query. */
export function publicName(url: URL): string {
  return url.origin + url.pathname;
}

/** Takes the credentials out of a URL that the user gave. They become a header, unless one is given. */
export function parseUrl(location: string, headers: Record<string, string> = {}): { url: URL; access: Access } {
  if (!URL.canParse(location)) {
    const hint = 'Check the host and the port, and percent-encode special characters in a password.';
    throw new InputError({ code: 'bad-url', message: 'The address of the document is not a valid URL.', hint });
  }
  const url = new URL(location);
  const login = Buffer.from(unescape(`${url.username}:${url.password}`), 'latin1').toString('base64');
  const basic = url.username || url.password ? { authorization: `Basic ${login}` } : undefined;
  url.username = url.password = url.hash = '';
  const given = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  return { url, access: { origin: url.origin, headers: { ...basic, ...Object.fromEntries(given) } } };
}

/** The text at a URL, and the URL that it came from after redirects. */
export async function download(start: URL, access?: Access, timeout = TIMEOUT_MS): Promise<{ text: string; url: URL }> {
  const file = publicName(start);
  const failure = (message: string, hint?: string): InputError =>
    new InputError({ code: 'download-failed', message, place: { file }, hint });
  const signal = AbortSignal.timeout(timeout);
  let url = start;
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const isOwn = url.origin === access?.origin;
      const headers = { accept: ACCEPT, ...(isOwn && access.headers) };
      const response = await fetch(url, { headers, signal, redirect: 'manual' });
      if (response.ok) return { text: decodeText(file, await readBody(file, response)), url };
      await response.body?.cancel();
      const location = response.status < 400 && response.headers.get('location');
      if (!location) {
        const where = url === start ? '' : ` at ${publicName(url)}`;
        throw failure(`The server answered ${response.status}${where}.`, statusHint(response.status, isOwn, access));
      }
      url = new URL(location, url);
      if (!isUrl(url.href)) throw failure(`The server redirects to a ${url.protocol} address.`);
    }
    throw failure(`The server redirects more than ${MAX_REDIRECTS} times.`, 'It may be asking for a login.');
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (signal.aborted) throw failure(`The download took more than ${timeout / 1000} s.`, 'Try it again later.');
    // Only an error with a cause comes from the network. The others quote the header or the URL that was refused.
    const { cause } = error as { cause?: NodeJS.ErrnoException };
    if (!cause) throw failure('The request cannot be made.', 'Check the headers for line breaks and non-ASCII text.');
    throw failure(
      `There is no connection to ${url.host} (${cause.code ?? cause.message}).`,
      'Check the address, and that the server is up. NODE_EXTRA_CA_CERTS adds a private certificate authority.',
    );
  }
}

async function readBody(file: string, response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    checkSize(file, Math.max(size, Number(response.headers.get('content-length'))));
  }
  return Buffer.concat(chunks);
}

function statusHint(status: number, isOwn: boolean, access?: Access): string {
  if (status === 404) return 'Check the address. Some hosts also answer 404 for a private document.';
  if (status !== 401 && status !== 403) return 'Try it again later, or save the document to a file.';
  if (access?.refusalHint) return access.refusalHint;
  return isOwn
    ? 'A private spec needs a valid header: --spec-header "Authorization: Bearer …".'
    : "Headers are sent to the spec's own origin only. Give this address itself, or save the document to a file.";
}
