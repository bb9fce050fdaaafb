import { InputError, type Place } from '../core/index.js';

/** The base URL without a final slash, and the secrets in it. */
export function readBaseUrl(written: string, place?: Place): { url: string; secrets: string[] } {
  const url = written.trim().replace(/\/+$/, '');
  const problem = problemOf(url);
  if (problem) {
    // What stands before an `@` or in a query may be a credential.
    const shown = url.replace(/(^|\/\/)[^/].*@/, '$1').replace(/([?#]).*/s, '$1…');
    throw new InputError({
      code: 'base-url-invalid',
      message: `The base URL "${shown}" ${problem}`,
      place,
      hint: 'Write it like this: --base-url https://staging.example.com/v1',
    });
  }
  const userInfo = /^https?:\/\/([^/]*)@/i.exec(url)?.[1];
  return { url, secrets: userInfo ? [userInfo] : [] };
}

function problemOf(url: string): string | undefined {
  if (!/^https?:\/\/[^/]/i.test(url)) return 'does not start with http:// or https:// and a host';
  if (/[?#]/.test(url)) return 'has a query or a fragment, so no path can follow it';
  if (/[{}]/.test(url)) return 'holds a variable that nothing sets';
  return /[\s\\]/.test(url) || !URL.canParse(url) ? 'is not a valid URL' : undefined;
}
