// Writes the overrides that `waybill learn` has found. Text from a spec or a server stays on its line, and in its quotes.
import { type Json, type Place, printable, stringifyJson } from '../core/index.js';

export const SCHEMA_COMMENT = '# yaml-language-server: $schema=./node_modules/waybill/schemas/overrides.schema.json';

const SECTIONS = ['path', 'query', 'headers', 'cookies', 'body', 'remove', 'capture', 'drift'] as const;

export interface WrittenRule {
  operation: string;
  /** Without a `value`, an entry takes its place out. */
  entries: { section: (typeof SECTIONS)[number]; name: string; value?: Json; comment?: string }[];
}

/** A value as YAML on one line. All but a plain word is written as JSON, so a spec's text cannot break out of it. */
export function yamlScalar(value: Json): string {
  const isPlain =
    typeof value === 'string' && /^[A-Za-z$][\w./$-]*$/.test(value) && !/^(true|false|null)$/i.test(value);
  return isPlain ? value : printable(stringifyJson(value));
}

/** `mask` hides the secrets in comments. */
export function learnedFileText(rules: WrittenRule[], mask: (text: string) => string = String): string {
  const lines = [
    SCHEMA_COMMENT,
    '# `waybill learn` writes this file, and replaces it when it runs again. Review it and commit it.',
    '# To change a rule, write your own in another overrides file. Yours win.',
    'learned: true',
    '',
    'overrides:',
    ...rules.flatMap((rule, index) => [...(index > 0 ? [''] : []), ...linesOf(rule, mask)]),
  ];
  return `${lines.join('\n')}\n`;
}

function linesOf({ operation, entries }: WrittenRule, mask: (text: string) => string): string[] {
  const sections = SECTIONS.flatMap((section) => {
    const lines = entries
      .filter((entry) => entry.section === section)
      .flatMap(({ name, value = null, comment }) => [
        ...(comment ? [`# ${printable(mask(comment))}`] : []),
        section === 'remove' ? `- ${yamlScalar(name)}` : `${yamlScalar(name)}: ${yamlScalar(value)}`,
      ]);
    return lines.length > 0 ? [`    ${section}:`, ...lines.map((line) => `      ${line}`)] : [];
  });
  return [`  - operation: ${yamlScalar(operation)}`, ...sections];
}

/** The comment on the line above an entry of a file. */
export function commentAt(text: string, { line = 0 }: Place): string | undefined {
  return /^\s*# ?(.*?)\s*$/.exec(text.split(/\r\n?|\n/)[line - 2] ?? '')?.[1];
}
