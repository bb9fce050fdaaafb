import type { Detail, Row, RunSummary } from '../model.js';

export interface PageData extends RunSummary {
  /** In the order of a plain run. */
  rows: Row[];
}

export function readPageData(): PageData {
  const read = <T>(name: string): T[] =>
    [...document.querySelectorAll(`script.${name}`)].map((block) => JSON.parse(block.textContent ?? '') as T);
  return { ...(read<RunSummary>('summary')[0] as RunSummary), rows: read<Row[]>('rows').flat() };
}

let latest: { name: string; details: Promise<Detail[]> } | undefined;

export async function readDetail({ detail }: Row): Promise<Detail | undefined> {
  if (!detail) return undefined;
  const [name, index] = detail;
  if (latest?.name !== name) latest = { name, details: unpack(document.getElementById(name)?.textContent ?? '') };
  return (await latest.details)[index];
}

async function unpack(base64: string): Promise<Detail[]> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}
