export { findMedia, readBody } from './body.js';
export { judgeTwins } from './judge.js';
export { readParameter } from './parameters.js';
export { isInQueryString, isInWholeQuery, queryStringValue, readQueryString } from './query-string.js';
export { type RouteMatch, type Router, basePathOf, createRouter } from './router.js';
export { memberNames, rootOf } from './styles.js';
export type { RequestContract, RequestFault, Route, WireRequest } from './types.js';
