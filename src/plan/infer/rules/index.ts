export { description } from './description.js';
export { fieldName, nestedId, schemaName } from './foreign-key.js';
export { link } from './link.js';
export { naturalKey } from './natural-key.js';
export { compositeKey, nesting } from './nesting.js';
export { ownKey, sameRecord } from './own-key.js';
export { sameParameter } from './same-parameter.js';
export { actionPath, segmentName } from './segment-name.js';
