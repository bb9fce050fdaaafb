import { appendPointer, bodyKind, isJsonLines, isObject } from '../../core/index.js';
import type { Serialisation, Style } from '../../model/index.js';
import type { Example, Media } from '../api.js';
import type { Node } from '../documents/index.js';
import { dataOf, exampleValue } from '../schemas/index.js';
import type { ReadContext } from './context.js';

const STYLES: Style[] = [
  'simple',
  'label',
  'matrix',
  'form',
  'spaceDelimited',
  'pipeDelimited',
  'deepObject',
  'cookie',
];
const DELIMITED = new Map<string | undefined, Style>([
  ['ssv', 'spaceDelimited'],
  ['tsv', 'tabDelimited'],
  ['pipes', 'pipeDelimited'],
]);

/** The `content` of a body, a reply or a parameter. */
export function readContent(owner: Node, { table }: ReadContext): Media[] {
  if (!owner.has('content')) return [];
  const content = owner.get('content');
  if (content.at('schema').exists) {
    const message = 'This "content" names no media type. It is read as application/json.';
    content.warn({ code: 'misplaced-keyword', message });
  }
  const entries = content.at('schema').exists ? [['application/json', content] as const] : content.entries();
  return entries.flatMap(([mediaType, written]) => {
    if (/^x-[^/]*$/.test(mediaType)) return [];
    const followed = written.follow();
    const isSchema = followed.has('type', 'properties', 'allOf', 'oneOf', 'anyOf');
    const schema = isSchema && !followed.at('schema').exists ? written : followed.at('schema');
    if (schema === written) {
      written.warn({
        code: 'misplaced-keyword',
        message: 'This schema lacks its "schema" key. It is read all the same.',
      });
    }
    const encoding = followed.get('encoding').entries();
    const media: Media = {
      mediaType: mediaType.trim(),
      ...(schema.exists && { schema: table.add(schema) }),
      ...(followed.at('itemSchema').exists && { itemSchema: table.add(followed.at('itemSchema')) }),
      examples: readExamples(followed, schema).map((one) => (bodyKind(mediaType) === 'form' ? asFields(one) : one)),
      pointer: (followed.exists ? followed : written).pointer,
    };
    if (media.itemSchema && isJsonLines(mediaType)) {
      // A request is sampled from its `schema`.
      media.schema ??= table.put(appendPointer(media.pointer, 'schema'), { type: 'array', items: media.itemSchema });
    }
    if (encoding.length > 0) {
      media.encoding = Object.fromEntries(encoding.map(([name, field]) => [name, readEncoding(field.follow())]));
    }
    return media;
  });
}

/** The example of a form may be written as it is sent: `a=1&b=2`. */
function asFields(example: Example): Example {
  if (example.serialisedBy || typeof example.value !== 'string' || !example.value.includes('=')) return example;
  const form = new URLSearchParams(example.value.trim());
  const fields = [...form].map(([name, first]) => [name, form.getAll(name).length > 1 ? form.getAll(name) : first]);
  return { ...example, value: Object.fromEntries(fields) };
}

function readEncoding(field: Node): Serialisation {
  const hasStyle = field.has('style', 'explode', 'allowReserved');
  const mediaType = hasStyle ? undefined : field.at('contentType').text?.split(',')[0]?.trim();
  return { ...readSerialisation(field, 'form'), mediaType };
}

/** From `style` and `explode`, or from Swagger 2.0's `collectionFormat`. */
export function readSerialisation(node: Node, usual: Style): Serialisation {
  const format = node.at('collectionFormat').text;
  const written = node.at('style').text;
  if (written === undefined && (format !== undefined || node.at('type').value === 'array')) {
    return { style: DELIMITED.get(format) ?? usual, explode: format === 'multi' && usual === 'form' };
  }
  const style =
    written === undefined ? undefined : STYLES.find((known) => known.toLowerCase() === written.toLowerCase());
  if (written !== undefined && !style) {
    node.at('style').warn({ code: 'bad-keyword', message: `"${written}" is not a style. It is read as ${usual}.` });
  }
  const explode = node.at('explode');
  const isReserved = node.at('allowReserved').isTrue || node.at('x-ms-skip-url-encoding').isTrue;
  return {
    style: style ?? usual,
    explode: explode.exists ? explode.isTrue : ['form', 'deepObject', 'cookie'].includes(style ?? usual),
    ...(isReserved && { allowReserved: true }),
  };
}

function readExample(node: Node, schema: Node, labels?: Omit<Example, 'value'>): Example[] {
  const value = node.exists ? exampleValue(node, schema) : undefined;
  return value === undefined ? [] : [{ ...labels, value }];
}

/** A member of `examples`: an Example Object, or the bare value that many specs write in its place. */
function readListedExample(written: Node, owner: Node, schema: Node, name?: string): Example[] {
  const example = written.follow();
  const isWrapped = example.names.some((key) => /^(value|dataValue|serializedValue|externalValue)$/.test(key));
  const isEmpty = example.names.length > 0 && example.names.every((key) => /^(summary|description)$/.test(key));
  if (!isWrapped && !isEmpty) return readExample(example, schema, { name });
  const value = dataOf(example);
  const labels = { name, summary: example.at('summary').text };
  const text = example.at('serializedValue').text;
  if (value.exists || text === undefined) return readExample(value, schema, labels);
  return [{ ...labels, value: text, serialisedBy: owner.has('in') ? 'parameter' : 'media' }];
}

/** The `example` and `examples` of a parameter or a media type. */
export function readExamples(owner: Node, schema: Node): Example[] {
  if (!owner.has('example', 'x-example', 'examples', 'x-examples')) return [];
  function listed(key: string): Example[] {
    const all = owner.optional(key);
    if (!isObject(all.value)) return all.items().flatMap((item) => readListedExample(item, owner, schema));
    return all.entries().flatMap(([name, item]) => readListedExample(item, owner, schema, name));
  }
  return [
    ...readExample(owner.at('example'), schema),
    ...readExample(owner.at('x-example'), schema),
    ...listed('examples'),
    ...listed('x-examples'),
  ];
}
