import type { InferenceRule, ReviewRule } from '../rule.js';
import { describedKey, describedReference, description } from './description.js';
import { fieldName, nestedId, schemaName } from './foreign-key.js';
import { link } from './link.js';
import { naturalKey } from './natural-key.js';
import { compositeKey, lookUpPath, nesting } from './nesting.js';
import { ownKey, sameRecord } from './own-key.js';
import { sameParameter } from './same-parameter.js';
import { actionPath, segmentName } from './segment-name.js';
import { sameName, samePlace, sameRow } from './sibling.js';

/** The first rule that answers wins. `segmentName` gives no answer where `nesting` would find a create. */
export const RULES: InferenceRule[] = [
  link,
  lookUpPath,
  segmentName,
  nesting,
  compositeKey,
  sameRecord,
  ownKey,
  fieldName,
  nestedId,
  schemaName,
  sameParameter,
  naturalKey,
  actionPath,
  description,
  describedReference,
];

/** The first rule that answers replaces a source that is in doubt. */
export const REVIEW_RULES: ReviewRule[] = [describedKey, samePlace, sameRow, sameName];
