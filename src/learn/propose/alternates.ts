// Other values for a place, where the refusal offers none: from the spec, and those that servers often want.
import { type Json, UNIQUE, isObject, literal, variable } from '../../core/index.js';
import type { Sampler } from '../../openapi/index.js';
import { declaredType, sampleField, wordsOf } from '../../plan/index.js';
import { createValidator } from '../../schema/index.js';
import { type Guess, inTurn, typedAs } from './hints.js';
import { offersIn } from '../refusal/index.js';
import { type Slot, isNumber, isText, ownText } from './slots.js';

/** One grey pixel. */
const PNG = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==';
/** Its bytes spell words, so there is no private key to it. */
const SSH_KEY = `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAINotARealKeyMadeUpForAContractTestOnly${variable(UNIQUE)}`;

/** By the words of the place's name, format and description, and of the refusal. */
const BY_TOPIC: [RegExp, (text: string) => string[]][] = [
  [/\b(duration|ttl|timeout|interval)\b/, () => ['1h', '3600']],
  [/\b(image|avatar|logo|photo|picture|icon)\b/, () => [PNG]],
  [/\b(algorithm|alg|digest)\b/, () => ['sha256', 'hmac-sha256', 'RS256', 'HS256']],
  [/\bssh\b/, () => [SSH_KEY]],
  [/\b(archive|zip)\b/, (text) => [`${text}.zip`]],
  [/\b(file|filename|extension)\b/, (text) => [`${text}.txt`]],
  [/\b(canonical|dns|zone|fqdn|domain)\b/, (text) => [`${text}.`, `${text}.example.com.`]],
  [/\b(scheme|origin|issuer|host)\b/, () => ['https://example.com']],
  [
    /\b(past|future|before|after)\b/,
    (text) => (/^\d{4}-/.test(text) ? ['2020', '2099'].map((year) => year + text.slice(4)) : []),
  ],
  [/\b(upper ?case|capitals?)\b/, (text) => (text.includes('{{') ? [] : [text.toUpperCase()])],
];

export function alternateValues(slot: Slot, message: string, sampler: Sampler): Guess[] {
  const { schema, name, description } = slot;
  const at = (cost: number, values: Json[]): Guess[] => values.map((value) => ({ value, cost }));
  const sample = sampleOf(slot, sampler);
  const given = [...(schema.default === undefined ? [] : [schema.default]), ...(schema.examples ?? [])];
  const described = offersIn(description).filter(({ kind }) => kind !== 'bare');
  const validator = createValidator(sampler.schemas);
  const isValid = ({ value }: Guess): boolean => validator.validate(value, schema, 'request').length === 0;
  const text = ownText(slot) ?? sample;
  const usual = typeof text === 'string' && isText(slot) && !schema.enum ? usualTexts(text, slot, message) : [];
  return [
    ...at(slot.origin === 'unsent' ? 0.4 : 2.5, slot.origin === 'unsent' || name !== '' ? [sample] : []),
    ...inTurn(at(0.7, given.map(literal)), 0.5),
    ...inTurn(at(0.9, (schema.enum ?? []).filter((value) => value !== null).map(literal)), 0.3),
    ...inTurn(
      at(
        0.8,
        described.flatMap(({ text: word }) => typedAs(slot, word) ?? []),
      ).filter(isValid),
      0.5,
    ),
    ...at(0.8, declaredType(schema) === 'boolean' ? [true, false] : []),
    ...inTurn(at(2, isNumber(slot) && !schema.enum ? [0, 2, 100] : []).filter(isValid), 1),
    ...at(2, schema.items && !schema.minItems ? [[]] : []),
    ...usual,
  ];
}

/** An object gets a member, since a server that asks for one takes no empty one. */
function sampleOf({ schema, name }: Slot, sampler: Sampler): Json {
  const isUntyped = declaredType(schema) === undefined && !schema.properties && !schema.enum;
  const sample = sampleField(isUntyped ? { ...schema, type: 'string' } : schema, name, sampler);
  return isObject(sample) && !schema.properties && Object.keys(sample).length === 0 ? { example: 'example' } : sample;
}

function usualTexts(text: string, { name, schema, description }: Slot, message: string): Guess[] {
  const isDoubled = (value: string): boolean =>
    value.startsWith(text) && text.includes('.') && (text.endsWith('.') || !value.endsWith('.'));
  const topicsOf = (words: string, cost: number): Guess[] =>
    BY_TOPIC.filter(([topic]) => topic.test(wordsOf(words).join(' '))).flatMap(([, make]) =>
      make(text)
        .filter((value) => !isDoubled(value))
        .map((value) => ({ value, cost })),
    );
  const byTopic = [...topicsOf(`${name} ${schema.format ?? ''} ${message}`, 0.6), ...topicsOf(description, 1.2)];
  return [...inTurn(byTopic, 0.4), { value: '1', cost: 5 }];
}
