// Reads and judges a whole XML document.
import type { Json, XmlElement } from '../../core/index.js';
import { compositionOf } from '../flatten.js';
import type { Inspection } from '../inspection.js';
import type { Mismatch, Schema, Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { claimNodes, fieldsOf } from './fields.js';
import { Hints, type Naming, hasName } from './hints.js';
import { TEXT_KEY, childrenOf } from './nodes.js';
import { ANY, XmlReader } from './reader.js';

export interface XmlDocument {
  /** The root element, with the schema's names and types. Where the schema says nothing, values are text. */
  value: Json;
  inspect(): Inspection;
}

export function readXml(root: XmlElement, schemas: Schemas, schema: Schema = ANY): XmlDocument {
  const validator = createValidator(schemas);
  const hints = new Hints(schemas);
  const reader = new XmlReader(hints, validator);
  const naming = namingOfRoot(root, schema, hints, schemas);
  const isField = naming.stated === undefined && isFieldOfSchema(root, schema, hints);
  const element = isField ? { ...root, attributes: [], nodes: [root] } : root;
  const { value, faults: misnamed = [] } = reader.withNaming(reader.readElement(element, schema), root, schema, naming);
  return {
    value,
    inspect() {
      const { faults, undeclared } = validator.inspect(value, schema);
      // No one part names a root that fits none of several branches.
      const placed = misnamed.map((fault) => ({ ...fault, pointer: fault.pointer ?? schema.$ref }));
      return { faults: [...placed, ...faults.filter(isReal)], undeclared: undeclared.filter(isReal) };
    },
  };
}

/**
 * The branches of a `oneOf` may differ only in the name of their element, which the value has lost.
 * And before OpenAPI 3.2, no spec could declare text beside attributes.
 */
function isReal({ fitsSeveral, keys, keyword }: Mismatch): boolean {
  const isOwnText = keys.at(-1) === TEXT_KEY && /^(undeclared|(additional|unevaluated)Properties)$/.test(keyword);
  return !fitsSeveral && !isOwnText;
}

/** The root must have a name only if `xml.name` gives one to each of its variants. Servers seldom use a schema's own. */
function namingOfRoot(root: XmlElement, schema: Schema, hints: Hints, schemas: Schemas): Naming {
  const variants = hints.variantsOf(schema);
  const named = variants.flatMap(({ type, xml }) => (xml?.name && (type !== 'array' || xml.wrapped) ? xml.name : []));
  const inherited = compositionOf(schema, schemas).parts.flatMap(({ xml }) => xml?.name ?? []);
  // A name that comes from a part of an `allOf` may be that of the parent alone.
  const ofChildren = variants.flatMap(({ names }) => (names.length > 1 ? names : []));
  const isFine =
    named.length < variants.length || [...named, ...inherited, ...ofChildren].some((name) => hasName(root, name));
  const namespace = variants.length === 1 ? hints.of(schema).namespace : undefined;
  if (!isFine) return { stated: named[0], namespace, borrowed: [] };
  return { stated: named.length > 0 ? root.name : undefined, namespace, borrowed: [] };
}

/** Many specs describe the document, with the root element as its one field. */
function isFieldOfSchema(root: XmlElement, schema: Schema, hints: Hints): boolean {
  const fields = hints.variantsOf(schema).flatMap((variant) => fieldsOf(variant, hints));
  const isClaimed = (elements: XmlElement[]): boolean => claimNodes(fields, new Set(elements)).size > 0;
  return isClaimed([root]) && !isClaimed(childrenOf(root));
}
