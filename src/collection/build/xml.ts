import { type Json, type JsonObject, isObject, toText } from '../../core/index.js';
import { escapeXml } from '../../runtime/index.js';
import { type FlatSchema, type Schema, type Schemas, flatten, own } from '../../schema/index.js';
import { aroundVariables } from './fields.js';

const escape = aroundVariables(escapeXml);

/** What stands in one element, as it is written. */
interface Content {
  attributes: string[];
  children: string[];
  text: string;
}

/** A value as an XML document, its root named after its schema. */
export function toXml(root: Json, rootSchema: Schema | undefined, schemas: Schemas): string {
  const describe = (schema: Schema | undefined): FlatSchema => flatten(schema ?? {}, schemas);

  function nameOf(fallback: string, { name = fallback, prefix }: Schema['xml'] = {}): string {
    const legal = (text: string): string => text.replace(/[^\p{L}\p{N}_.:-]/gu, '_').replace(/^(?![\p{L}_])/u, '_');
    return legal(prefix ? `${prefix}:${name}` : name);
  }

  function elements(key: string, value: Json, schema: Schema | undefined, indent: string): string[] {
    const { xml = {}, items } = describe(schema);
    const name = nameOf(key, xml);
    const attributes = xml.namespace
      ? [` xmlns${xml.prefix ? `:${nameOf(xml.prefix)}` : ''}="${escapeXml(xml.namespace)}"`]
      : [];
    const inner = `${indent}  `;
    const wrap = (children: string[]): string[] => [
      `${indent}<${name}${attributes.join('')}>`,
      ...children,
      `${indent}</${name}>`,
    ];

    if (Array.isArray(value)) {
      if (!xml.wrapped && indent !== '') return value.flatMap((item) => elements(key, item, items, indent));
      const itemName = indent === '' ? (describe(items).names.at(-1) ?? 'item') : (xml.name ?? key);
      return wrap(value.flatMap((item) => elements(itemName, item, items, inner)));
    }
    if (!isObject(value)) return [`${indent}<${name}${attributes.join('')}>${escape(toText(value ?? ''))}</${name}>`];
    const content: Content = { attributes, children: [], text: '' };
    addFields(content, value, schema, inner);
    if (content.text === '') return wrap(content.children);
    // Indentation would become part of the text.
    const inOneLine = content.text + content.children.map((line) => line.trimStart()).join('');
    return [`${indent}<${name}${attributes.join('')}>${inOneLine}</${name}>`];
  }

  function addFields(content: Content, fields: JsonObject, schema: Schema | undefined, indent: string): void {
    for (const [field, item] of Object.entries(fields)) {
      const declared = own(describe(schema).properties, field);
      const hints = describe(declared).xml ?? {};
      if (hints.attribute) content.attributes.push(` ${nameOf(field, hints)}="${escape(toText(item ?? ''))}"`);
      else if (hints.text) content.text += escape(toText(item ?? ''));
      else if (hints.bare && isObject(item)) addFields(content, item, declared, indent);
      else content.children.push(...elements(field, item, declared, indent));
    }
  }

  const lines = elements(describe(rootSchema).names[0] ?? 'root', root, rootSchema, '');
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...lines].join('\n');
}
