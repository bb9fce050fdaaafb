import { bodyKind } from '../../core/index.js';
import type { Media } from '../../openapi/index.js';
import { findMedia } from '../../schema/index.js';
import type { SpecChange } from '../types.js';
import type { Root } from './places/index.js';

/** The one that a call names, or JSON if it names none. */
export function mediaOf(content: Media[], named: string | undefined): Media | undefined {
  if (named !== undefined) return findMedia(content, named);
  return content.find(({ mediaType }) => bodyKind(mediaType) === 'json') ?? content[0];
}

export function rootsOf(content: Media[]): Root[] {
  return content.map(({ schema, itemSchema, pointer }) => ({ schema: schema ?? itemSchema, pointer }));
}

export function isOfMediaType({ rule }: SpecChange): boolean {
  return rule === 'media-type-removed' || rule === 'media-type-changed';
}
