// Divides JSON Lines and server-sent events into their items.
import { type Json, tryParseJson } from './json.js';
import { streamKind } from './media-type.js';

export const RECORD_SEPARATOR = '\u001e';

interface JsonLine {
  text: string;
  /** Undefined if the text is not JSON. */
  json: Json | undefined;
}

/** It has only the fields that its own lines set. */
export type ServerEvent = { data: string; event?: string; id?: string; retry?: number };

/** Also reads a JSON text sequence, whose records may span lines. `wasCut` drops a last item that may be half written. */
export function decodeLines(text: string, wasCut = false): JsonLine[] {
  const isSequence = text.startsWith(RECORD_SEPARATOR);
  const parts = isSequence ? text.split(RECORD_SEPARATOR).slice(1) : text.split('\n');
  const last = parts.at(-1) ?? '';
  const isLastWhole = last.endsWith('\n') && tryParseJson(last) !== undefined;
  if (wasCut && !isLastWhole) parts.pop();
  const lines = parts.map((part) => part.trim()).filter((line) => line !== '');
  return lines.map((line) => ({ text: line, json: jsonIn(line) }));
}

/**
 * The events that hold data, by the rules of the HTML standard. Unlike there, the last one of a stream that has ended
 * needs no blank line after it. Undefined for text that has no line of an event stream.
 */
export function decodeEvents(text: string, wasCut = false): ServerEvent[] | undefined {
  const lines = text.split(/\r\n?|\n/);
  const hasStreamLine = lines.some((line) => /^(?::|(?:data|event|id|retry)(?::|$))/.test(line));
  const unended = lines.pop();
  if (!wasCut && unended === '') lines.push('');
  const judged = wasCut ? lines.join('') : text;
  if (!hasStreamLine && judged.trim() !== '') return undefined;

  const events: ServerEvent[] = [];
  let fields: Partial<ServerEvent> = {};
  for (const line of lines) {
    if (line !== '') {
      addField(fields, line);
      continue;
    }
    if (fields.data !== undefined) events.push(fields as ServerEvent);
    fields = {};
  }
  return events;
}

function addField(fields: Partial<ServerEvent>, line: string): void {
  const [name, value = ''] = line.split(/: ?(.*)/s, 2);
  if (name === 'data') fields.data = fields.data === undefined ? value : `${fields.data}\n${value}`;
  else if (name === 'event' || name === 'id') fields[name] = value;
  else if (name === 'retry' && /^\d+$/.test(value)) fields.retry = Number(value);
}

function jsonIn(text: string): Json | undefined {
  // To throw for each of many items would take seconds.
  return /^\s*(?:[-\d"[{]|true|false|null)/.test(text) ? tryParseJson(text) : undefined;
}

export function jsonOrText(text: string): Json {
  const json = jsonIn(text);
  return json === undefined ? text : json;
}

/** A stream as a list: its lines, or its events with their data parsed. Undefined for another media type. */
export function decodeItems(text: string, mediaType: string): Json[] | undefined {
  const kind = streamKind(mediaType);
  if (kind === 'events') return decodeEvents(text)?.map(withParsedData);
  return kind && decodeLines(text).map(valueOfLine);
}

export function withParsedData(event: ServerEvent): Json {
  return { ...event, data: jsonOrText(event.data) };
}

export function valueOfLine({ text, json }: JsonLine): Json {
  return json === undefined ? text : json;
}
