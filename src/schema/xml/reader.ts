// Reads an element as the value that its schema describes. What fits no reading is left for the validator to find.
import { type Json, type XmlElement, cached } from '../../core/index.js';
import { memberSchemas } from '../members.js';
import type { Mismatch, Schema, SchemaType } from '../types.js';
import type { Validator } from '../validate.js';
import { typesOf } from '../values.js';
import { type Field, type XmlNode, claimNodes, fieldsOf, isElement, namespaceFor, textFieldOf } from './fields.js';
import { type Hints, type Naming, type Variant, hasName, writtenName } from './hints.js';
import { TEXT_KEY, allTextOf, childrenOf, isData, isNil, scalarsOf, textOf } from './nodes.js';

/** `faults` are those that the value does not show: a wrong name or namespace. */
export interface Reading {
  value: Json;
  faults?: Mismatch[];
}

type Member = [key: string, reading: Reading];

export const ANY: Schema = {};
const MAX_FAULTS = 100;

export class XmlReader {
  /** Without it, alternatives within alternatives would take exponential time. */
  private readonly chosen = new Map<Schema, Map<XmlElement, Reading>>();

  constructor(
    private readonly hints: Hints,
    private readonly validator: Validator,
  ) {}

  readElement(element: XmlElement, schema: Schema): Reading {
    if (isNil(element)) return { value: null };
    const variants = this.hints.variantsOf(schema);
    const read = (): Reading => this.bestOf(variants, schema, (variant) => this.readingsOf(element, variant));
    if (element.nodes.every((node) => typeof node === 'string')) return read();
    const known = cached(this.chosen, schema, () => new Map<XmlElement, Reading>());
    return cached(known, element, read);
  }

  /** A list is written as words. */
  readText(text: string, schema: Schema, isWord = false): Reading {
    return this.bestOf(this.hints.variantsOf(schema), schema, (variant) => {
      if (isWord || variant.type !== 'array') return scalarsOf(text, variant).map((value) => ({ value }));
      const words = text.match(/[^\s,]+/g) ?? [];
      return [toList(words.map((word) => this.readText(word, variant.items ?? ANY, true)))];
    });
  }

  /** The reading with the fewest faults, and then the fewest undeclared fields. Later ways are tried only if need be. */
  private bestOf<Way>(ways: Way[], schema: Schema, read: (way: Way) => Reading[]): Reading {
    let best = { reading: { value: null } as Reading, cost: Infinity };
    for (const way of ways) {
      const readings = read(way);
      if (ways.length === 1 && readings.length === 1) return readings[0] as Reading;
      for (const reading of readings) {
        const { faults, undeclared } = this.validator.inspect(reading.value, schema);
        const wrong = faults.filter(({ fitsSeveral }) => !fitsSeveral).length + (reading.faults?.length ?? 0);
        const cost = wrong * (MAX_FAULTS + 1) + undeclared.length;
        if (cost === 0) return reading;
        if (cost < best.cost) best = { reading, cost };
      }
    }
    return best.reading;
  }

  private readingsOf(element: XmlElement, variant: Variant): Reading[] {
    const types = typesOf(variant);
    const hasChildren = element.nodes.some((node) => typeof node !== 'string');
    const hasText = textOf(element).trim() !== '';
    const isPlain = !hasChildren && !element.attributes.some(isData);
    const isScalar = (type: SchemaType): boolean => type !== 'object' && type !== 'array';

    const readings: Reading[] = [];
    if (types.includes('object') && !(isPlain && hasText && this.wantsElements(variant))) {
      readings.push(this.readObject(element, variant));
    }
    if (types.includes('array') && (hasChildren || !hasText)) readings.push(this.readWrapper(element, variant));
    // No schema of a scalar can declare attributes, and a text may hold markup.
    if (types.some(isScalar) && (hasText || !hasChildren)) {
      readings.push(...scalarsOf(allTextOf(element), variant).map((value) => ({ value })));
    } else if (variant.nullable && isPlain && !hasText) readings.push({ value: null });
    if (readings.length > 0) return readings;
    return [isPlain ? { value: textOf(element) } : this.readObject(element, variant)];
  }

  private wantsElements(variant: Variant): boolean {
    const fields = fieldsOf(variant, this.hints);
    return !textFieldOf(fields) && fields.some(({ form }) => form === 'element' || form === 'items');
  }

  private readWrapper(element: XmlElement, list: Variant): Reading {
    const holdsText = list.prefixItems?.some((item) => this.hints.of(item).text);
    const nodes = element.nodes.filter((node) => typeof node !== 'string' || (holdsText && node.trim() !== ''));
    return this.readItems(nodes, list);
  }

  private readItems(nodes: XmlElement['nodes'], list: Variant): Reading {
    return toList(
      nodes.map((node, index) => {
        const schema = list.prefixItems?.[index] ?? list.items ?? ANY;
        return typeof node === 'string' ? this.readText(node, schema) : this.readNamed(node, schema);
      }),
    );
  }

  private readNamed(element: XmlElement, schema: Schema, naming = this.hints.namingOf(schema)): Reading {
    // In OpenAPI 3.2, an element beside a `$ref` stands around that of the target, if the target has one.
    const mayEnclose = schema.$ref !== undefined && schema.xml?.wrapped && !this.hints.listOf(schema);
    const inner = mayEnclose ? childrenOf(element) : [];
    const ways = inner.length === 1 ? [element, ...inner] : [element];
    const reading = this.bestOf(ways, schema, (way) => [this.readElement(way, schema)]);
    return this.withNaming(reading, element, schema, naming);
  }

  withNaming(reading: Reading, element: XmlElement, schema: Schema, { stated, namespace }: Naming): Reading {
    const wrong = (hint: 'name' | 'namespace', expected: string, actual: string): Reading => {
      const fault = { keys: [], keyword: 'xml', expected, actual, pointer: this.hints.pointerOf(schema, hint) };
      return { value: reading.value, faults: [fault, ...(reading.faults ?? [])] };
    };
    const isMisnamed = stated !== undefined && !hasName(element, stated);
    if (isMisnamed) return wrong('name', `the element <${stated}>`, `<${element.name}>`);
    if (namespace === undefined || element.namespace === namespace) return reading;
    return wrong('namespace', `an element in the namespace ${namespace}`, element.namespace);
  }

  private readObject(element: XmlElement, variant: Variant): Reading {
    const left = new Set<XmlNode>([...element.attributes, ...childrenOf(element)]);
    const members = this.readFields(element, variant, left, []);
    const others = new Map<string, XmlNode[]>();
    for (const node of [...left].filter(isData)) cached(others, keyOfOther(node, variant), () => []).push(node);
    for (const [key, nodes] of others) {
      const schema = memberSchemas({ schema: variant }, key)[0]?.schema ?? ANY;
      const areItems = this.hints.listOf(schema) && !this.hints.of(schema).wrapped && nodes.every(isElement);
      members.push([key, areItems ? this.readUnwrapped(nodes, schema) : this.readNodes(nodes, schema)]);
    }
    const text = textOf(element).trim();
    if (text !== '' && !textFieldOf(fieldsOf(variant, this.hints))) members.push([TEXT_KEY, { value: text }]);
    return toObject(members);
  }

  /** `enclosing` are the objects that have no element of their own, and led here. */
  private readFields(element: XmlElement, variant: Variant, left: Set<XmlNode>, enclosing: Schema[]): Member[] {
    const fields = fieldsOf(variant, this.hints);
    const claimed = claimNodes(fields, left);
    const text = textOf(element);
    const textField = text.trim() === '' ? undefined : textFieldOf(fields);
    return fields.flatMap((field): Member[] => {
      const { key, schema, form } = field;
      const nodes = claimed.get(field);
      const isRequired = variant.required?.includes(key);
      if (nodes && form === 'items') return [[key, this.readUnwrapped(nodes as XmlElement[], schema)]];
      if (nodes) return [[key, this.readNodes(nodes, schema)]];
      const namespace = namespaceFor(field, element);
      if (namespace !== undefined) return [[key, this.readText(namespace, schema)]];
      if (field === textField) return [[key, this.readText(text, schema)]];
      if (form === 'bare' && !enclosing.includes(schema)) {
        const inner = this.readFields(element, this.hints.variantsOf(schema)[0] as Variant, left, [
          ...enclosing,
          schema,
        ]);
        return inner.length > 0 || isRequired ? [[key, toObject(inner)]] : [];
      }
      const absent = isRequired ? this.readAbsent(field) : undefined;
      return absent ? [[key, absent]] : [];
    });
  }

  /** An empty list, an empty text and a null attribute leave no node. */
  private readAbsent({ schema, form }: Field): Reading | undefined {
    if (form === 'items') return this.bestOf([[], null], schema, (value) => [{ value }]);
    if (form === 'text') return this.readText('', schema);
    const mayBeNull = form === 'attribute' && this.validator.validate(null, schema, 'reply').length === 0;
    return mayBeNull ? { value: null } : undefined;
  }

  /** A node that comes several times is a list, whatever the schema wants. */
  private readNodes(nodes: XmlNode[], schema: Schema): Reading {
    // They were picked by their names, so only the namespace can be wrong.
    const naming = { ...this.hints.namingOf(schema), stated: undefined };
    const readings = nodes.map((node) =>
      isElement(node) ? this.readNamed(node, schema, naming) : this.readText(node.value, schema),
    );
    if (readings.length === 1) return readings[0] as Reading;
    // They would pass for the items of a list that lacks its wrapper.
    return this.hints.listOf(schema) ? toObject([[nodes[0]?.name ?? '', toList(readings)]]) : toList(readings);
  }

  private readUnwrapped(elements: XmlElement[], schema: Schema): Reading {
    const list = this.hints.listOf(schema) as Variant;
    const ways = [(): Reading => this.readItems(elements, list)];
    const [only, ...others] = elements;
    if (only && others.length === 0 && this.mayBeWholeValue(only, schema, list)) {
      ways.push(() => this.readElement(only, schema));
    }
    return this.bestOf(ways, schema, (way) => [way()]);
  }

  /** The spec may allow one value in place of the list, or say nothing of a wrapper with the name of its items. */
  private mayBeWholeValue(element: XmlElement, schema: Schema, list: Variant): boolean {
    if (this.hints.variantsOf(schema).some(({ type }) => type !== 'array') || isNil(element)) return true;
    const hasHints = list.xml !== undefined || this.hints.namingOf(list.items ?? ANY).stated !== undefined;
    return !hasHints && textOf(element).trim() === '' && childrenOf(element).every(({ name }) => name === element.name);
  }
}

/** A node that is in the wrong place, or has the key of a field for its name, must not pass for that field. */
function keyOfOther(node: XmlNode, { others }: Variant): string {
  if (!Object.hasOwn(others, node.name)) return node.name;
  return isElement(node) ? `<${writtenName(node)}>` : `@${writtenName(node)}`;
}

function faultsOf(members: Iterable<[string | number, Reading]>): Mismatch[] {
  const all: Mismatch[] = [];
  for (const [key, { faults = [] }] of members) {
    for (const fault of faults) all.push({ ...fault, keys: [key, ...fault.keys] });
    if (all.length >= MAX_FAULTS) break;
  }
  return all;
}

function toList(items: Reading[]): Reading {
  return { value: items.map(({ value }) => value), faults: faultsOf(items.entries()) };
}

function toObject(members: Member[]): Reading {
  return { value: Object.fromEntries(members.map(([key, { value }]) => [key, value])), faults: faultsOf(members) };
}
