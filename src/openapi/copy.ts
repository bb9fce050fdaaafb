import { type Json, appendPointer, isObject } from '../core/index.js';
import type { Node } from './documents/index.js';
import { type AppliedOverlays, type SpecOptions, openSpec } from './open.js';

export interface SpecCopy extends AppliedOverlays {
  /** By name, the root first. Saved in one folder, they refer to nothing but each other. */
  documents: Map<string, Json>;
}

/** The files of a spec as waybill reads them, for a program that can read only plain files on disk. */
export async function copySpec(location: string, options: SpecOptions): Promise<SpecCopy> {
  const { result: documents, overlays, overlayWarnings } = await openSpec(location, options, copyDocuments);
  return { documents, overlays, overlayWarnings };
}

function copyDocuments(root: Node): Map<string, Json> {
  const names = new Map([[root.document, 'spec.json']]);
  const tops = [root];

  function referenceTo(target: Node): string {
    const { document, keys } = target;
    if (!names.has(document)) {
      names.set(document, `part-${names.size}.json`);
      tops.push(topOf(target));
    }
    const pointer = encodeURI(appendPointer('', ...keys)).replaceAll('#', '%23');
    return `${names.get(document)}${pointer && '#'}${pointer}`;
  }

  function copy(node: Node): Json {
    const { value = null, document } = node;
    if (Array.isArray(value)) return node.items().map(copy);
    if (!isObject(value)) return value;
    const copied = Object.fromEntries(node.entries().map(([key, part]) => [key, copy(part)]));
    if (typeof value.$ref !== 'string' || value.$ref.startsWith('#')) return copied;
    // Without a target, the file is still to be fetched, or the reading ends in an error.
    const target = document.resolve(node, value.$ref);
    return { ...copied, $ref: target ? referenceTo(target) : null };
  }

  const documents = new Map<string, Json>();
  // The list grows as it is walked.
  for (const top of tops) documents.set(names.get(top.document) as string, copy(top));
  return documents;
}

function topOf(node: Node): Node {
  return node.parent ? topOf(node.parent) : node;
}
