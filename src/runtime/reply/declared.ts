// Finds what a spec declares for the status and the media type of a reply.
import { matchMediaType, matchStatus, successStatuses } from '../../core/index.js';
import type { Contract, MediaContract, ReplyContract } from '../types.js';
import { isSuccess } from './received.js';

export function declaredReply({ replies }: Contract, status: number): ReplyContract | undefined {
  const declared = Object.keys(replies);
  // Beside a declared success, `default` describes errors.
  const key = matchStatus(status, isSuccess(status) ? successStatuses(declared) : declared);
  return key === undefined ? undefined : replies[key];
}

export function findMedia(content: MediaContract[], type: string): MediaContract | undefined {
  const squeeze = (text: string): string => text.toLowerCase().replace(/[\s"]|;\s*charset=[^;]*/g, '');
  const exact = content.find(({ mediaType }) => squeeze(mediaType) === squeeze(type));
  const covering = matchMediaType(
    type,
    content.map(({ mediaType }) => mediaType),
  );
  return exact ?? content.find(({ mediaType }) => mediaType === covering);
}
