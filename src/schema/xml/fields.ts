// Shares the attributes, children and text of an element out among the fields of an object.
import { type XmlAttribute, type XmlElement, cached } from '../../core/index.js';
import type { Schema } from '../types.js';
import { typesOf } from '../values.js';
import { type Hints, type Naming, type Variant, hasExactName, hasName } from './hints.js';
import { childrenOf } from './nodes.js';

export type XmlNode = XmlAttribute | XmlElement;

export function isElement(node: XmlNode): node is XmlElement {
  return 'nodes' in node;
}

export interface Field {
  key: string;
  schema: Schema;
  /** `items` are the elements of a list without a wrapper. `bare` is an object whose nodes stand in its parent. */
  form: 'attribute' | 'element' | 'items' | 'text' | 'bare';
  naming: Naming;
  isWrapper?: boolean;
}

/** Before OpenAPI 3.2 no hint meant text, so specs use a name that no element can have. */
const NAME_FOR_TEXT = /^(#text|\$(t|text|value)?)$/;

/** From the surest to the loosest. A field takes the nodes of the first that finds any. */
const MATCHERS: ((node: XmlNode, field: Field) => boolean)[] = [
  (node, { key, naming }) => hasExactName(node, naming.stated ?? key, naming),
  (node, { key, naming }) => hasName(node, naming.stated ?? key),
  (node, { naming }) => naming.borrowed.some((name) => hasName(node, name)),
  (node, { key, isWrapper, naming }) => isWrapper === true && hasName(node, key) && holdsOnly(node, naming.stated),
];

/** Some generators put the name of the items on their wrapper, which itself keeps the name of its field. */
function holdsOnly(node: XmlNode, name: string | undefined): boolean {
  return isElement(node) && name !== undefined && childrenOf(node).every((child) => hasName(child, name));
}

const known = new WeakMap<Variant, Field[]>();

/** Those with a namespace come first, since a field without one would take their nodes. */
export function fieldsOf(variant: Variant, hints: Hints): Field[] {
  return cached(known, variant, () => {
    const declared = Object.entries({ ...variant.others, ...variant.properties });
    const fields = declared.map(([key, schema]) => toField(key, schema, hints));
    const hasNamespace = ({ naming }: Field): number => Number(naming.namespace !== undefined);
    return fields.sort((one, other) => hasNamespace(other) - hasNamespace(one));
  });
}

function toField(key: string, schema: Schema, hints: Hints): Field {
  const { name = key, attribute, text, wrapped, bare } = hints.of(schema);
  const naming = hints.namingOf(schema);
  if (attribute) return { key, schema, naming, form: 'attribute' };
  if (text || NAME_FOR_TEXT.test(name)) return { key, schema, naming, form: 'text' };
  const list = hints.listOf(schema);
  if (list && !wrapped && !list.xml?.wrapped) return { key, schema, naming: namingOfItems(list, hints), form: 'items' };
  const isObject = hints.variantsOf(schema).some((variant) => typesOf(variant).includes('object'));
  return { key, schema, naming, form: bare && isObject ? 'bare' : 'element', isWrapper: list !== undefined };
}

/** OpenAPI ignores the name of a list without a wrapper, but generators give it to the items. */
function namingOfItems({ items = {}, prefixItems = [], xml }: Variant, hints: Hints): Naming {
  const naming = hints.namingOf(items);
  const inOrder = prefixItems.map((item) => hints.namingOf(item)).flatMap((one) => one.stated ?? one.borrowed);
  const ofList = naming.stated === undefined ? (xml?.name ?? []) : [];
  return { ...naming, borrowed: [naming.borrowed, inOrder, ofList].flat() };
}

/** Takes the nodes of each field out of `left`. */
export function claimNodes(fields: Field[], left: Set<XmlNode>): Map<Field, XmlNode[]> {
  const claimed = new Map<Field, XmlNode[]>();
  const named = fields.filter(({ form }) => form !== 'text' && form !== 'bare');
  for (const matches of MATCHERS) {
    for (const field of named) {
      if (left.size === 0) return claimed;
      if (claimed.has(field)) continue;
      const wantsAttribute = field.form === 'attribute';
      const nodes = [...left].filter((node) => isElement(node) !== wantsAttribute && matches(node, field));
      if (nodes.length > 0) claimed.set(field, nodes);
      for (const node of nodes) left.delete(node);
    }
  }
  return claimed;
}

/** A spec that was written from a sample often has `xmlns` or `xmlns:atom` as a field. */
export function namespaceFor({ key, naming }: Field, { scope }: XmlElement): string | undefined {
  const written = [naming.prefix ?? [], naming.stated ?? key].flat().join(':');
  const [isDeclaration, prefix = ''] = /^xmlns(?::(.+))?$/.exec(written) ?? [];
  return isDeclaration && scope[prefix];
}

/** The field for the element's own text. Before OpenAPI 3.2 that is often the one field beside the attributes. */
export function textFieldOf(fields: Field[]): Field | undefined {
  const inside = fields.filter(({ form }) => form !== 'attribute');
  const isSole = inside.length === 1 && fields.length > 1 && inside[0]?.form === 'element';
  return isSole ? inside[0] : inside.find(({ form }) => form === 'text');
}
