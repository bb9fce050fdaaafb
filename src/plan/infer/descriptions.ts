// What a description says that a value identifies.
import { nounOf, wordsOf } from './words.js';

/** The words after a thing's name, such as " to delete" in "the id of the tax rule to delete". */
const AFTER_A_NAME =
  / (?:to|for|of|in|on|at|from|with|within|by|as|under|or|and|if|is|that|which|who|whose|whom|where|the|this|an?|you|we|it|object|record|resource|entity|instance|\w{2,}(?:ing|ed))\b.*/;

function clausesOf(text: string): string[] {
  return text
    .slice(0, 200)
    .split(/[.,;:(\n]/)
    .map((clause) => wordsOf(clause).join(' '));
}

/** For "the id of the run" or "run id": the noun "run", and the whole phrase. */
export function describedId(text = ''): { noun: string; phrase: string } | undefined {
  for (const clause of clausesOf(text)) {
    const [phrase, rest, before] =
      /\b(?:id|identifier) (?:of|for) (?:the |an? )?(?:new )?(.+)|(\w+) (?:id|identifier)\b(?! of)/.exec(
        clause.replace(/\bunique /g, ''),
      ) ?? [];
    const noun = rest?.replace(AFTER_A_NAME, '') ?? before;
    if (phrase && noun) return { noun, phrase: rest ? phrase.slice(0, -rest.length) + noun : phrase };
  }
  return undefined;
}

/** For "username of the followed user": the field "username", and the nouns "followeduser" and "user". */
export function describedName(text = ''): { field: string; nouns: string[] } | undefined {
  const [, field, rest] =
    /^(?:the )?((?:\w+ )?(?:name|username|login|handle|slug)) of (?:the |an? )?(.+)/.exec(clausesOf(text)[0] ?? '') ??
    [];
  if (field === undefined || rest === undefined) return undefined;
  return { field, nouns: nounsEnding(rest.replace(AFTER_A_NAME, '')) };
}

/** What a phrase may be the name of, the longest first: a default branch is a branch. */
export function nounsEnding(phrase: string): string[] {
  return wordsOf(phrase).map((_, index, words) => nounOf(words.slice(index)));
}
