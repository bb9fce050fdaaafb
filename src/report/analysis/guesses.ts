// Names the values that waybill guessed in a failed request.
import { type Json, namesIn, repeatsValue, shorten, stringifyJson, toText } from '../../core/index.js';
import type { Guess, Result } from '../../model/index.js';
import { AUTH_STATUSES, classOf } from './blame.js';
import { complaintOf } from './complaint.js';
import { placeOfSent, sentValues } from './sent-values.js';
import { statusFindingOf } from './wording.js';

const MOST_NAMED = 5;
const LONGEST_VALUE = 40;
/** Few servers refuse a free text, so these are named last. */
const CAPTION = /\.(body|title|description|summary|message|comment|note|text)$/i;

export interface NamedGuess extends Guess {
  /** As it was sent, with secrets masked. Absent if the journal does not show it, as in a file upload. */
  value?: Json;
  /** The server's message names its place or repeats its value. */
  isNamed?: boolean;
}

/** The guesses that may be why a test got a wrong status. Those that the server names or quotes come first. */
export function namedGuesses(result: Result): NamedGuess[] {
  const { guesses = [], request, operation } = result;
  const status = statusFindingOf(result);
  if (!request || !operation || !status) return [];
  if (['hole', 'drift'].includes(classOf(result, status))) return [];
  // In a test of access, a denial is about who asks.
  if (result.access && AUTH_STATUSES.includes(Number(status.actual))) return [];
  const message = complaintOf(result) ?? '';
  const sent = new Map(sentValues(request, operation.key).map((one) => [placeOfSent(one), one]));
  const isNamed = namesIn(message);
  const relevance = ({ place }: Guess): number => {
    const field = sent.get(place);
    if (field && isNamed(String(field.keys.at(-1)))) return 2;
    return field && repeatsValue(message, toText(field.value)) ? 1 : 0;
  };
  const isCaption = ({ place }: Guess): number => Number(CAPTION.test(place));
  return guesses
    .toSorted((one, other) => relevance(other) - relevance(one) || isCaption(one) - isCaption(other))
    .map((guess) => ({ ...guess, value: sent.get(guess.place)?.value, isNamed: relevance(guess) > 0 || undefined }));
}

/** `path.id = "1", $.name = "example" and 2 more`. */
export function describeGuesses(guesses: NamedGuess[], most = MOST_NAMED): string {
  const named = guesses
    .slice(0, most)
    .map(({ place, value }) =>
      value === undefined ? place : `${place} = ${shorten(stringifyJson(value), LONGEST_VALUE)}`,
    );
  return named.join(', ') + (guesses.length > most ? ` and ${guesses.length - most} more` : '');
}
