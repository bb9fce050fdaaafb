import { randomUUID } from 'node:crypto';
import { dump } from 'js-yaml';

export function toYaml(document: object): string {
  // The dumper knows no bigint, so the digits pass through it as marked text.
  const mark = randomUUID();
  const replacer = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? `${mark}${value}` : value);
  return dump(document, { lineWidth: -1, noRefs: true, replacer }).replaceAll(mark, '');
}
