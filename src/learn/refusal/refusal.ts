// What a refusal says, before it is matched against the request.
import {
  type Json,
  type ServerMessage,
  baseMediaType,
  repeatsValue,
  serverMessage,
  shorten,
  tryParseJson,
  withoutValues,
} from '../../core/index.js';
import { type ReceivedReply, headerOf } from '../../model/index.js';
import { membersOf } from '../../schema/index.js';
import { MASK } from '../../secrets/index.js';
import { type Offer, listedIn, offersIn } from './offers.js';

const MAX_DETAILS = 2000;
const MAX_SAID = 200;
const MAX_DEPTH = 6;
const GAP = '…';
const NUMBER = /(?<![\w.-])-?\d+(\.\d+)?(?![\w-])/g;
const MEDIA_TYPE = /\b(?:application|text|multipart|image)\/[a-z\d][\w.+-]*[a-z\d]/gi;
/** These hold the request again, or the server's insides. */
const NOT_ABOUT_THE_FAULT = /^(input|request|body|instance|url|timestamp|trace|traceback|stack|stack_?trace)$/i;

export interface Refusal {
  status: number;
  message: ServerMessage;
  /** The other texts and numbers of a JSON reply, where a server with an unusual shape has its reasons. */
  details: string;
  offers: Offer[];
  numbers: number[];
  mediaTypes: string[];
  /** The status and the message in one line, without what differs from run to run. */
  said: string;
  /** The same for refusals that differ only in the values that they repeat. */
  signature: string;
}

interface SentTexts {
  /** The values that were made for this run, or taken from its replies. */
  changing: string[];
  /** All other values of the request. */
  fixed: string[];
}

/** The reply must be masked already, since what is read from it may be written to a file. */
export function readRefusal({ status, headers, body = '' }: ReceivedReply, sent: SentTexts): Refusal {
  const message = serverMessage(body);
  const json = tryParseJson(body);
  const others = textsIn(json, 0).filter((text) => !message.text.includes(text) && text !== String(status));
  const details = shorten(others.join('; '), MAX_DETAILS);
  const isJsonText = json !== undefined && tryParseJson(message.text) !== undefined;
  const sentences = isJsonText ? textsIn(json, 0) : [message.text, ...others];
  const accepted = ['accept', 'accept-patch', 'accept-post'].map((name) => headerOf(headers, name));
  const all = `${message.text} ${details}`;
  const steady = withoutValues(message.text, sent.changing, GAP);
  // An id, a secret or what was just sent is no value to write down.
  const isOffer = ({ text }: Offer): boolean =>
    withoutValues(text, sent.changing, GAP) === text && !text.includes(MASK) && !sent.fixed.includes(text);
  const numbers = withoutValues(all, [...sent.changing, ...sent.fixed], GAP).match(NUMBER) ?? [];
  return {
    status,
    message,
    details,
    offers: [...listedIn(json), ...sentences.flatMap(offersIn)].filter(isOffer),
    numbers: [...new Set(numbers)].map(Number),
    mediaTypes: [...new Set(`${accepted.join(' ')} ${all}`.match(MEDIA_TYPE) ?? [])].map(baseMediaType),
    said: shorten(steady ? `${status}: ${steady}` : String(status), MAX_SAID),
    signature: `${status} ${withoutValues(steady, sent.fixed, GAP).replace(/\d+/g, GAP)}`,
  };
}

function textsIn(value: Json | undefined, depth: number): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  if (value === undefined || depth > MAX_DEPTH) return [];
  const members = membersOf(value).filter(([key]) => !NOT_ABOUT_THE_FAULT.test(String(key)));
  return members.flatMap(([, member]) => textsIn(member, depth + 1));
}

/** Whether a refusal repeats a value that was sent. */
export function quotes({ message, details }: Refusal, value: string): boolean {
  return repeatsValue(`${message.text} ${details}`, value);
}
