import type { Detail, Row, Summary } from '../model.js';

export interface Report extends Summary {
  /** In the order of a plain run. */
  rows: Row[];
}

export function readReport(): Report {
  const read = <T>(name: string): T[] =>
    [...document.querySelectorAll(`script.${name}`)].map((block) => JSON.parse(block.textContent ?? '') as T);
  return { ...(read<Summary>('summary')[0] as Summary), rows: read<Row[]>('rows').flat() };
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
