import type { Source } from '../config/index.js';
import { InputError, type Place, pointerKeys } from '../core/index.js';
import type { Api, LoadedSpec, Webhook } from './api.js';
import type { Node } from './documents/index.js';
import { type AppliedOverlays, type SpecOptions, openSpec } from './open.js';
import {
  descriptionOf,
  readAllServers,
  readOperations,
  readSecuritySchemes,
  readSerialisedExamples,
  readServers,
  withQueryFields,
  withResourceNames,
} from './operations/index.js';
import { SchemaTable } from './schemas/index.js';
import { readVersion } from './version.js';

/**
 * Reads a spec from a file, a URL or `git:REV:PATH`. One that `isCompared` has its webhooks, its declared security and
 * every URL of its servers, and may have no operation.
 */
export async function loadApi(
  location: string,
  { isCompared = false, ...options }: SpecOptions & { isCompared?: boolean },
): Promise<LoadedSpec & AppliedOverlays> {
  const {
    files,
    root,
    result: api,
    warnings,
    overlays,
    overlayWarnings,
  } = await openSpec(location, options, (node) => readApi(node, isCompared));
  if (api.operations.length === 0 && !isCompared) {
    throw new InputError(...warnings.filter(({ code }) => /^(operation-not-read|webhooks-not-tested)$/.test(code)), {
      code: 'no-operations',
      message: 'The spec has no operation to test.',
      place: root.at('paths').place,
      hint: 'If it is split into files, give the one that holds "paths".',
    });
  }

  const sourceOf = (pointer: string): Source => (files.withKey(pointer.replace(/#.*/s, '')) ?? files.root).source;
  const locate = (pointer: string): Place => sourceOf(pointer).placeOf(pointerKeys(pointer.replace(/^[^#]*/, '')));
  return { api, warnings: [...overlayWarnings, ...warnings], locate, sourceOf, overlays, overlayWarnings };
}

function readApi(root: Node, isCompared: boolean): Api {
  const specVersion = readVersion(root);
  const table = new SchemaTable(root, /^3\.[1-9]/.test(specVersion));
  const securitySchemes = readSecuritySchemes(root);
  const info = root.optional('info');
  const tags = root.optional('tags').items();
  const webhooks: Webhook[] = [];
  const declared = readOperations({ root, table, securitySchemes, isCompared, webhooks });
  const schemas = table.finish();
  for (const operation of declared) readSerialisedExamples(operation, schemas);
  const operations = declared.map((operation) => withQueryFields(operation, schemas));
  return {
    title: info.at('title').text?.trim() || 'API',
    version: info.at('version').text ?? '',
    description: descriptionOf(info),
    specVersion,
    servers: isCompared ? readAllServers(root) : readServers(root),
    tags: tags.flatMap((written) => {
      const tag = written.follow();
      const name = tag.text ?? tag.at('name').text;
      return name === undefined ? [] : { name, description: descriptionOf(tag) };
    }),
    operations: withResourceNames(operations, schemas),
    ...(isCompared && { webhooks }),
    schemas,
    securitySchemes,
  };
}
