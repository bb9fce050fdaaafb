// Writes a sample of JSON Lines or of server-sent events.
import { type Json, RECORD_SEPARATOR, isObject, streamKind, stringifyJson, toText } from '../../core/index.js';
import { type Media, createSampler } from '../../openapi/index.js';
import {
  type Schema,
  type Schemas,
  alternativesAt,
  alternativesOf,
  createValidator,
  describesEvent,
  flatten,
} from '../../schema/index.js';

/** Undefined if the spec does not describe the items. */
export function writeStream(media: Media, type: string, examples: Json[], schemas: Schemas): string | undefined {
  const { schema, itemSchema } = media;
  const described = itemSchema ?? schema;
  if (!described) return undefined;
  const given = itemSchema ? examples.flat() : examples;
  const sample = createSampler(schemas).sample(described, { direction: 'reply', examples: given });
  const isWhole = !itemSchema && Array.isArray(sample);
  const items = isWhole ? sample : [sample];
  const kind = streamKind(type);
  const separator = kind === 'sequence' ? RECORD_SEPARATOR : '';
  if (kind !== 'events') return items.map((item) => `${separator}${stringifyJson(item)}\n`).join('');
  const item = isWhole ? (flatten(described, schemas).items ?? {}) : described;
  return items.map((value) => writeEvent(value, item, schemas)).join('');
}

function writeEvent(value: Json, schema: Schema, schemas: Schemas): string {
  const isEvent = isObject(value) && describesEvent(schema, schemas);
  const fields = isEvent ? { ...value, data: contentOf(value, schema, schemas) ?? value.data ?? '' } : { data: value };
  const lines = Object.entries(fields).flatMap(([name, field]) =>
    toText(field)
      .split(/\r\n?|\n/)
      .map((line) => `${name}: ${line}\n`),
  );
  return `${lines.join('')}\n`;
}

/** The JSON that the event's data must hold, if its schema demands any. */
function contentOf(event: Json, schema: Schema, schemas: Schemas): string | undefined {
  const validator = createValidator(schemas);
  const fitting = alternativesOf(schema, schemas).filter(
    (shape, index) => index === 0 || validator.validate(event, shape, 'reply').length === 0,
  );
  const data = alternativesAt(fitting, 'data', schemas).find(({ contentMediaType }) => contentMediaType);
  return data && stringifyJson(createSampler(schemas).sample(data.contentSchema ?? {}, { direction: 'reply' }));
}
