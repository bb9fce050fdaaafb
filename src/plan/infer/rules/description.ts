import type { Rule } from '../rule.js';
import { ID_WORDS, isIdName, plain, words } from '../words.js';
import { reference } from './foreign-key.js';

/** Where the name of a thing ends, in "the id of the tax rule to delete". */
const AFTER_A_NAME =
  / (?:to|for|of|in|on|at|from|with|within|by|as|under|or|and|if|is|that|which|who|whose|whom|where|the|this|an?|you|we|it|object|record|resource|entity|instance|\w{2,}(?:ing|ed))\b.*/;

/** The thing that a text calls this the id of, and the words that say so. */
function described(text: string): { noun: string; phrase: string } | undefined {
  for (const clause of text.slice(0, 200).split(/[.,;:(\n]/)) {
    const [phrase, rest, before] =
      /\b(?:id|identifier) of (?:the |an? )?(?:new )?(.+)|(\w+) (?:id|identifier)\b(?! of)/.exec(
        words(clause).join(' '),
      ) ?? [];
    const noun = rest?.replace(AFTER_A_NAME, '') ?? before;
    if (phrase && noun) return { noun, phrase: rest ? phrase.slice(0, -rest.length) + noun : phrase };
  }
  return undefined;
}

/** `id`, described as "Run id" or "the id of the run". */
export const description: Rule = {
  name: 'description',
  infer(question) {
    const { slot, siblings } = question;
    if (!slot.required || !isIdName(slot.name)) return undefined;
    // Beside `{jobId}`, the "build id" in an operation's own text is another parameter.
    const around = ID_WORDS.includes(plain(slot.name)) ? siblings : [];
    for (const text of [slot.description, ...around.map((sibling) => sibling.description)]) {
      const said = described(text ?? '');
      const found = said && reference(question, `${said.noun} id`);
      // Prose is too little to stake a write on: another kind of record may have the same number.
      if (found) return { ...found, borrowed: slot.in === 'path', why: `the spec describes it as "${said.phrase}"` };
    }
    return undefined;
  },
};
