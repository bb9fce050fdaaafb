import type { InferenceRule } from '../rule.js';
import { ID_WORDS, isIdName, normalName, wordsOf } from '../words.js';
import { reference } from './foreign-key.js';

/** The words after a thing's name, such as " to delete" in "the id of the tax rule to delete". */
const AFTER_A_NAME =
  / (?:to|for|of|in|on|at|from|with|within|by|as|under|or|and|if|is|that|which|who|whose|whom|where|the|this|an?|you|we|it|object|record|resource|entity|instance|\w{2,}(?:ing|ed))\b.*/;

/** For "the id of the run" or "run id": the noun "run", and the whole phrase. */
function described(text: string): { noun: string; phrase: string } | undefined {
  for (const clause of text.slice(0, 200).split(/[.,;:(\n]/)) {
    const [phrase, rest, before] =
      /\b(?:id|identifier) of (?:the |an? )?(?:new )?(.+)|(\w+) (?:id|identifier)\b(?! of)/.exec(
        wordsOf(clause).join(' '),
      ) ?? [];
    const noun = rest?.replace(AFTER_A_NAME, '') ?? before;
    if (phrase && noun) return { noun, phrase: rest ? phrase.slice(0, -rest.length) + noun : phrase };
  }
  return undefined;
}

/** `id`, described as "Run id" or "the id of the run". */
export const description: InferenceRule = {
  name: 'description',
  infer(input) {
    const { field, siblings } = input;
    if (!field.required || !isIdName(field.name)) return undefined;
    // Beside `{jobId}`, the "build id" in an operation's own text is another parameter.
    const around = ID_WORDS.includes(normalName(field.name)) ? siblings : [];
    for (const text of [field.description, ...around.map((sibling) => sibling.description)]) {
      const said = described(text ?? '');
      const found = said && reference(input, `${said.noun} id`);
      // A description is too weak a reason to allow a write: another kind of record may have the same number.
      if (found) return { ...found, borrowed: field.in === 'path', why: `the spec describes it as "${said.phrase}"` };
    }
    return undefined;
  },
};
