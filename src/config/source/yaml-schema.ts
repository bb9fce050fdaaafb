import yaml from 'js-yaml';
import { toNumber } from '../../core/index.js';

type Scalar = null | boolean | number | bigint;

/** A scalar that is not in its usual spelling: `1.10`, `007`, `True`. As a key it reads as it was typed. */
export class SpelledScalar {
  constructor(
    readonly value: Scalar,
    readonly text: string,
  ) {}

  // js-yaml calls `toString` only on a key that is not a plain object.
  get [Symbol.toStringTag](): string {
    return 'SpelledScalar';
  }

  toString(): string {
    return this.text;
  }
}

function scalar(name: string, form: Pick<RegExp, 'test'>, read: (text: string) => Scalar): yaml.Type {
  return new yaml.Type(`tag:yaml.org,2002:${name}`, {
    kind: 'scalar',
    resolve: (text: string | null) => form.test(text ?? ''),
    construct(text: string | null) {
      const value = read(text ?? '');
      return !text || String(value) === text ? value : new SpelledScalar(value, text);
    },
  });
}

const NULL = /^(|~|null|Null|NULL)$/;
const BOOLEAN = /^(true|True|TRUE|false|False|FALSE)$/;
const INTEGER = /^([-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/;
const FLOAT = /^[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?$/;

/** YAML's core schema with merge keys and exact integers. What JSON cannot hold, such as `.inf`, stays text. */
export const CORE = yaml.FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar('null', NULL, () => null),
    scalar('bool', BOOLEAN, (text) => /^t/i.test(text)),
    scalar('int', INTEGER, (text) => toNumber(String(BigInt(text)))),
    scalar('float', { test: (text) => FLOAT.test(text) && Number.isFinite(Number(text)) }, Number),
    new yaml.Type('tag:yaml.org,2002:merge', { kind: 'scalar', resolve: (text) => text === '<<' }),
  ],
  explicit: ['timestamp', 'binary'].map((name) => new yaml.Type(`tag:yaml.org,2002:${name}`, { kind: 'scalar' })),
});

/** The same, passing over other tools' tags, such as CloudFormation's `!Sub`. */
export const ANY_TAG = CORE.extend(
  (['scalar', 'sequence', 'mapping'] as const).map((kind) => new yaml.Type('!', { kind, multi: true })),
);
