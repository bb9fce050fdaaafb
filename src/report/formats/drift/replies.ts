// Declares the statuses and media types that a server sent, and stops requiring the headers that it left out.
import { STATUS_CODES } from 'node:http';
import {
  type Json,
  type JsonObject,
  appendPointer,
  baseMediaType,
  bodyKind,
  cached,
  copyJson,
  isObject,
  successStatuses,
} from '../../../core/index.js';
import type { LocatedFinding } from '../../../model/index.js';
import type { LoadedSpec, Media } from '../../../openapi/index.js';
import type { Validator } from '../../../schema/index.js';
import { SpecDraft, dialectOf } from './draft.js';
import { inferSchema, sampleOf } from './infer.js';
import type { ObservedReply } from './observed.js';

const NOT_FOUND = 'the spec does not write it out at this place';

type Sent = Pick<ObservedReply, 'operation' | 'declared' | 'mediaType'> & {
  status: number;
  bodies: (Json | undefined)[];
};

export class ReplyDrift {
  readonly #sent = new Map<string, Sent>();

  constructor(
    private readonly spec: LoadedSpec,
    private readonly draft: SpecDraft,
    private readonly validator: Validator,
  ) {}

  /** Records a finding that is not about a body. If no change to the spec would clear it, returns why. */
  record(observed: ObservedReply, { part, keyword, expected, pointer = '', at }: LocatedFinding): string | undefined {
    const { reply, declared, operation, mediaType } = observed;
    if (part === 'header') {
      if (keyword !== 'required') return 'what the header should hold is for a person to say';
      const header = this.draft.at(this.spec, pointer);
      if (header) this.draft.change(header, { required: false }, `${operation.key} left out the header ${at}.`);
      return header ? undefined : NOT_FOUND;
    }
    if (part === 'media-type') return mediaType ? this.add(observed) : 'the reply names no media type';
    if (reply.status >= 400) return 'the request failed, and would fail with this status declared too';
    const isUsual = expected
      .split(' or ')
      .every((status) => successStatuses(Object.keys(operation.replies)).includes(status));
    return isUsual && !declared ? this.add(observed) : 'an override expects another status';
  }

  /** Records a reply whose status or media type is not declared. */
  add({ operation, declared, reply, body, mediaType: type }: ObservedReply): string | undefined {
    if (!this.draft.at(this.spec, declared?.pointer ?? appendPointer(operation.pointer, 'responses'))) return NOT_FOUND;
    const { status, bytes } = reply;
    const mediaType = type && (declared || bytes > 0) ? baseMediaType(type) : undefined;
    const key = JSON.stringify([
      declared?.pointer,
      declared && dialectOf(this.spec) !== '2.0' ? '' : [operation.key, status],
      mediaType,
    ]);
    cached(this.#sent, key, (): Sent => ({ operation, declared, status, mediaType, bodies: [] })).bodies.push(body);
    return undefined;
  }

  /** Comes last, so that a schema which is copied has been patched. */
  patch(): void {
    const { spec, draft } = this;
    for (const sent of this.#sent.values()) {
      const { operation, declared, status, mediaType } = sent;
      const why = `${operation.key} answered ${status}${declared ? ` with ${mediaType}` : ''}, which is not declared.`;
      const holder = draft.at(spec, declared?.pointer ?? appendPointer(operation.pointer, 'responses')) as JsonObject;
      if (!declared && !holder[status])
        draft.change(holder, { [status]: { description: STATUS_CODES[status] ?? '' } }, why);
      const reply = (declared ? holder : holder[status]) as JsonObject;
      if (mediaType === undefined) continue;
      const schema = this.#schemaFor(sent, mediaType);
      if (dialectOf(spec) === '2.0') {
        if (schema && !declared) draft.change(reply, { schema }, why);
        this.#addToProduces(sent, mediaType, why);
      } else if (isObject(reply.content)) draft.change(reply.content, { [mediaType]: schema ? { schema } : {} }, why);
      else draft.change(reply, { content: { [mediaType]: schema ? { schema } : {} } }, why);
    }
  }

  /** A schema that the operation already has, if the bodies fit it. */
  #schemaFor({ operation, declared, status, bodies }: Sent, mediaType: string): Json | undefined {
    if (bodyKind(mediaType) !== 'json') return undefined;
    const { spec, validator } = this;
    const home = spec.sourceOf(declared?.pointer ?? operation.pointer);
    const alike = Object.entries(operation.replies).filter(([other]) => other[0] === String(status)[0]);
    const fits = ({ schema, pointer }: Media): boolean =>
      schema !== undefined &&
      // A `$ref` means something else in another file.
      spec.sourceOf(pointer) === home &&
      bodies.every((body) => body === undefined || Object.values(validator.inspect(body, schema)).flat().length === 0);
    const media = (declared?.content ?? alike.flatMap(([, { content }]) => content)).find(fits);
    const written = media && this.draft.at(spec, appendPointer(media.pointer, 'schema'));
    if (written) return copyJson(written);
    return bodies.includes(undefined) ? undefined : inferSchema((bodies as Json[]).map(sampleOf), dialectOf(spec));
  }

  /** Swagger 2.0 lists the media types of all of an operation's replies in one place. */
  #addToProduces({ operation, declared }: Sent, mediaType: string, why: string): void {
    const written = this.draft.at(this.spec, operation.pointer) as JsonObject;
    const listed = written.produces ?? this.draft.at(this.spec, '#')?.produces ?? [];
    const known = [listed].flat().length > 0 ? [listed].flat() : ['application/json'];
    const isListed = known.some((one) => baseMediaType(String(one)) === mediaType);
    if (!isListed && (declared || bodyKind(mediaType) === 'json'))
      this.draft.change(written, { produces: [...known, mediaType] }, why);
  }
}
