import { InputError, isObject } from '../core/index.js';
import type { Node } from './documents/index.js';

/** The `openapi` or `swagger` field. Says what else the document is, if it is no spec. */
export function readVersion(root: Node): string {
  const field = root.at(root.at('openapi').exists ? 'openapi' : 'swagger');
  const version = field.text?.trim();
  if (version === undefined) throw notASpec(root);
  if (!/^v?[23](\.|$)/.test(version)) {
    throw new InputError({
      code: 'unsupported-version',
      message: `Version ${version} is not one that waybill reads.`,
      place: field.place,
      hint: 'It reads Swagger 2.0 and OpenAPI 3.0, 3.1 and 3.2.',
    });
  }
  if (/^3\.([3-9]|\d\d)/.test(version)) {
    field.warn({ code: 'unsupported-version', message: `OpenAPI ${version} is read as 3.2.` });
  }
  return version.replace(/^v/, '');
}

function notASpec(root: Node): InputError {
  const [message, hint] = describe(root);
  return new InputError({ code: 'not-a-spec', message, place: { file: root.document.source.name }, hint });
}

function describe(root: Node): [message: string, hint: string] {
  const has = (...keys: string[]): boolean => keys.every((key) => root.at(key).exists);
  const wanted = 'A spec starts with "openapi: 3.0.3" or the like, or with swagger: "2.0".';
  if (!root.exists) return ['The file is empty.', 'Check the step that wrote or downloaded it.'];
  if (has('info', 'item') || root.at('collection').at('item').exists || has('requests', 'order')) {
    return ['This is a Postman collection, not an OpenAPI document.', 'Run it with: waybill run --collection FILE'];
  }
  if (has('asyncapi')) return ['This is an AsyncAPI document, not an OpenAPI one.', wanted];
  if (has('swaggerVersion')) return ['This is Swagger 1.x, which waybill does not read.', 'Convert it to OpenAPI 3.'];
  if (String(root.text).startsWith('version https://git-lfs')) {
    return ['This is a Git LFS pointer, not the document.', 'Fetch it with: git lfs pull'];
  }
  const shape = isObject(root.value) ? 'it has no "openapi" or "swagger" field' : 'it is not a map';
  return [`This is not an OpenAPI document: ${shape}.`, wanted];
}
