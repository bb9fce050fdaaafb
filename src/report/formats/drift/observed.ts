import { type Json, declarationOf, decodeBody, matchMediaType, streamKind } from '../../../core/index.js';
import { type LocatedFinding, type ReceivedReply, type Result, headerOf } from '../../../model/index.js';
import type { Api, Media, Operation, Reply } from '../../../openapi/index.js';
import { failuresOf } from '../../analysis/index.js';

/** A reply beside what the spec says of it. */
export interface ObservedReply {
  result: Result;
  operation: Operation;
  reply: ReceivedReply;
  mediaType?: string;
  /** Undefined unless the journal holds all of it, and it is JSON. */
  body?: Json;
  declared?: Reply;
  media?: Media;
  findings: LocatedFinding[];
}

/** Returns a function that pairs a result's reply with the spec. It gives nothing without a reply or an operation. */
export function replyObserver({ operations }: Api): (result: Result) => ObservedReply | undefined {
  const byKey = new Map(operations.map((operation) => [operation.key, operation]));
  return (result) => {
    const { reply, warnings } = result;
    const operation = byKey.get(result.operation?.key ?? '');
    if (!operation || !reply) return undefined;
    const mediaType = headerOf(reply.headers, 'content-type');
    const declared = operation.replies[declarationOf(reply.status, Object.keys(operation.replies)) ?? ''];
    const covering = matchMediaType(mediaType ?? '', declared?.content.map((media) => media.mediaType) ?? []);
    const media = declared?.content.find((one) => one.mediaType === covering);
    // One line of JSON Lines is JSON too, but not the value that the schema describes.
    const body = reply.cut || streamKind(mediaType ?? '') ? undefined : decodeBody(reply.body ?? '').json;
    return {
      result,
      operation,
      reply,
      mediaType,
      body,
      declared,
      media,
      findings: [...failuresOf(result), ...warnings.filter(({ keyword }) => keyword !== 'unfinished')],
    };
  };
}
