// OpenAPI 3.2's `serializedValue`: an example as it is sent. Reading one back takes the finished schemas.
import { type Json, bodyKind, tryParseJson } from '../../core/index.js';
import { type Schemas, readBody, readParameter, readQueryString } from '../../schema/index.js';
import type { Media, Operation, Parameter } from '../api.js';

/** Gives each example that is only serialised the value that it stands for. One that stands for none is dropped. */
export function readSerialisedExamples(operation: Operation, schemas: Schemas): void {
  const { parameters, queryString, body, replies } = operation;

  function inMedia(text: string, media: Media): Json | undefined {
    if (bodyKind(media.mediaType) === 'json') return tryParseJson(text);
    const reading = readBody(text, media.mediaType, media, schemas);
    // XML and its like stay text, as they do under `value`.
    return reading && 'value' in reading ? reading.value : text;
  }

  /** `asParameter` reads text that has the name, the style and the escapes of its place in the request. */
  function read(holder: Parameter | Media, asParameter?: (text: string) => Json | undefined): void {
    if (!holder.examples.some(({ serialisedBy }) => serialisedBy)) return;
    const media = { ...holder, mediaType: holder.mediaType ?? 'text/plain' };
    holder.examples = holder.examples.flatMap(({ serialisedBy, ...example }) => {
      if (!serialisedBy) return [example];
      const text = String(example.value);
      const value = serialisedBy === 'parameter' && asParameter ? asParameter(text) : inMedia(text, media);
      return value === undefined ? [] : [{ ...example, value }];
    });
  }

  for (const parameter of parameters) read(parameter, (text) => readParameter(parameter, text, [], schemas));
  if (queryString) read(queryString, (text) => readQueryString(queryString, text, schemas));
  for (const media of body?.content ?? []) read(media);
  for (const { content } of Object.values(replies)) for (const media of content) read(media);
}
