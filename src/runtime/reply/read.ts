// Reads the body of a reply by its media type. XML and streams become values such as JSON has.
import {
  type Json,
  bodyKind,
  decodeEvents,
  decodeLines,
  isXml,
  parseXml,
  streamKind,
  valueOfLine,
  withParsedData,
} from '../../core/index.js';
import {
  type Inspection,
  type Mismatch,
  type Schema,
  type Schemas,
  alternativesOf,
  createRouter,
  inspectEvents,
  inspectLines,
  readXml,
} from '../../schema/index.js';
import { type HostReply, headerValue } from '../host.js';
import { CUT_HEADER } from '../protocol.js';
import type { Contract, MediaContract, Shared } from '../types.js';
import { declaredReply, findMedia } from './declared.js';
import { type Received, toReceived } from './received.js';

/** What a stream that was cut may yet have met. */
const OF_A_WHOLE_LIST = ['minItems', 'contains'];
const MAX_BAD_LINES = 100;

/** `fallback` gives XML its types where the contract has no schema for it. */
export function readReply(reply: HostReply, schemas: Schemas, contract?: Contract, fallback?: Schema): Received {
  const received = toReceived(reply.status, reply.headers, reply.text());
  const type = headerValue(reply.headers, 'content-type') ?? '';
  const kind = streamKind(type);
  if (!kind && !isXml(type)) return received;
  if (bodyKind(type) === 'json' && isOneDocument(received)) return received;

  const content = contract && declaredReply(contract, reply.status)?.content;
  const media = findMedia(content ?? [], type) ?? { mediaType: type };
  if (!kind) return withXml(received, media.schema ?? fallback, schemas);
  const wasCut = headerValue(reply.headers, CUT_HEADER) !== undefined;
  const withItems = kind === 'events' ? withEvents : withLines;
  const stream = withItems(received, media, schemas, wasCut);
  return wasCut ? asBeginning(stream) : stream;
}

/** For a GET that is no step. `path` follows the base URL, and finds the operation whose schema XML is read by. */
export function readReplyAt(path: string, reply: HostReply, { contracts, schemas }: Shared): Received {
  if (!isXml(headerValue(reply.headers, 'content-type') ?? '')) return readReply(reply, schemas);
  const reads = Object.keys(contracts).filter((key) => key.startsWith('GET '));
  const routes = reads.map((key) => ({ key, method: 'GET', path: key.slice('GET '.length) }));
  const [found] = createRouter(routes).find('GET', path);
  return readReply(reply, schemas, found && contracts[found.route.key]);
}

/** Some servers send plain JSON as `application/stream+json`. */
function isOneDocument({ json, text }: Received): boolean {
  return Array.isArray(json) || (json !== undefined && text.trim().includes('\n'));
}

function withValue(received: Received, value: Json, inspect: () => Inspection): Received {
  return { ...received, json: value, body: value, plain: received.body, inspect };
}

function withSyntaxFault(received: Received, expected: string, actual: Json | undefined): Received {
  return {
    ...received,
    inspect: () => ({ faults: [{ keys: [], keyword: 'syntax', expected, actual }], undeclared: [] }),
  };
}

function withXml(received: Received, schema: Schema | undefined, schemas: Schemas): Received {
  // A document that the spec calls a string or a file stays text.
  const isText = schema && alternativesOf(schema, schemas).every(({ type }) => type === 'string');
  if (isText || isUndecodedUtf16(received.text)) return received;
  const parsed = parseXml(received.text);
  if ('root' in parsed) {
    const { value, inspect } = readXml(parsed.root, schemas, schema);
    const read = withValue(received, value, inspect);
    return hasLostCharacters(received.text) ? { ...read, unchecked: 'unreadable' } : read;
  }
  if (parsed.isTooLarge) return { ...received, unchecked: 'too-large' };
  return withSyntaxFault(received, `well-formed XML (it has ${parsed.problem})`, received.body);
}

/** Newman decodes by the `Content-Type` alone, and takes UTF-8 if that names no charset. */
function isUndecodedUtf16(text: string): boolean {
  return text.slice(0, 4).includes('\0');
}

/** As happens where only the XML declaration names the encoding. */
function hasLostCharacters(text: string): boolean {
  return /^<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?8)/i.test(text) && text.includes('\ufffd');
}

function withLines(received: Received, media: MediaContract, schemas: Schemas, wasCut: boolean): Received {
  const lines = decodeLines(received.text, wasCut);
  const items = lines.map(valueOfLine);
  return withValue(received, items, () => {
    const isBad = (index: unknown): boolean => typeof index === 'number' && lines[index]?.json === undefined;
    const badIndexes = [...lines.keys()].filter(isBad);
    const notJson = badIndexes.slice(0, MAX_BAD_LINES).map((index): Mismatch => {
      return { keys: [index], keyword: 'syntax', expected: 'a line of JSON', actual: items[index] };
    });
    const { faults, undeclared } = inspectLines(items, media, schemas);
    return { faults: [...notJson, ...faults.filter(({ keys }) => !isBad(keys[0]))], undeclared };
  });
}

function withEvents(received: Received, media: MediaContract, schemas: Schemas, wasCut: boolean): Received {
  const events = decodeEvents(received.text, wasCut);
  if (!events) return withSyntaxFault(received, 'server-sent events', received.body);
  return withValue(received, events.map(withParsedData), () => inspectEvents(events, media, schemas));
}

function asBeginning(stream: Received): Received {
  const { json, inspect } = stream;
  if (Array.isArray(json) && json.length === 0) return { ...stream, unchecked: 'no-item' };
  const isCertain = ({ keys, keyword }: Mismatch): boolean => keys.length > 0 || !OF_A_WHOLE_LIST.includes(keyword);
  return {
    ...stream,
    inspect() {
      const { faults = [], undeclared = [] } = inspect?.() ?? {};
      return { faults: faults.filter(isCertain), undeclared };
    },
  };
}
