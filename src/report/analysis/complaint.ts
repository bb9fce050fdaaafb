// What a server said of a request that it did not serve, and when two such replies say the same.
import { serverMessage, toText, withoutValues } from '../../core/index.js';
import type { Result } from '../../model/index.js';
import { sentValues } from './sent-values.js';

/** A message of nothing but these words could be said of any request. */
const VAGUE_WORDS = new Set(
  `a allowed an bad be body code conflict content could data detail does entity error errors exist failed failure false
  found has input internal invalid is message method no not null occurred page parameters request requested resource
  server something status success such the unexpected unknown unprocessable validation was went wrong`.split(/\s+/),
);

/** A long message is cut, and where depends on the length of the values in it. */
const COMPARED_OF_A_CUT = 400;

/** The server's own words in an error reply. */
export function complaintOf({ reply }: Result): string | undefined {
  if (!reply || reply.status < 400) return undefined;
  return serverMessage(reply.body ?? '').text || undefined;
}

/** The message without the values that were sent, so that `no pet 7` and `no pet 8` are the same. */
export function gistOf({ request, operation, inputs }: Result, message: string): string {
  const sent = request ? sentValues(request, operation?.key ?? '') : [];
  const named = sent
    .map(({ value }) => value)
    .filter((value) => typeof value !== 'boolean' && typeof value !== 'object');
  const values = new Set([...inputs.map(({ value }) => value), ...named.map(toText)]);
  const gist = withoutValues(message, [...values], '#');
  return message.endsWith('…') ? gist.slice(0, COMPARED_OF_A_CUT) : gist;
}

/** Whether a message says no more than its status, as `Not found` does. */
export function isVague(message: string): boolean {
  return (message.toLowerCase().match(/\p{L}+/gu) ?? []).every((word) => VAGUE_WORDS.has(word));
}
