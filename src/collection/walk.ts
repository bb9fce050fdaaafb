import { splitUrl } from '../core/index.js';
import { isWrite } from '../model/index.js';
import type { Description, Item, Pair, ScriptEvent, Url } from './types.js';

export const SCHEMA_URL = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';

export function scriptText({ script }: ScriptEvent): string {
  const exec = script?.exec ?? '';
  return Array.isArray(exec) ? exec.join('\n') : String(exec);
}

/** Every request in run order, with the names of the folders above it. */
export function requestsOf(parent: { item?: Item[] }, folders: string[] = []): { item: Item; folders: string[] }[] {
  return (parent.item ?? []).flatMap((item) =>
    item.item ? requestsOf(item, [...folders, item.name ?? '']) : [{ item, folders }],
  );
}

/** What stands before the path of a URL in parts. */
export function originOf({ protocol, host = [], port }: Url): string {
  return `${protocol ? `${protocol}://` : ''}${[host].flat().join('.')}${port ? `:${port}` : ''}`;
}

export function descriptionText(description: Description | undefined): string {
  return typeof description === 'string' ? description : (description?.content ?? '');
}

export function headersOf({ request }: Item): Pair[] {
  return typeof request === 'object' && Array.isArray(request?.header) ? request.header : [];
}

export function urlOf({ request }: Item): Url | string {
  return typeof request === 'string' ? request : (request?.url ?? '');
}

/** A request's URL as text. Of a URL in parts, Newman reads the parts and not `raw`; its query is left out. */
export function addressOf(item: Item): string {
  const url = urlOf(item);
  if (typeof url === 'string') return url.trim();
  const path = [url.path ?? []].flat().join('/').replace(/^\//, '');
  return path === '' ? originOf(url) : `${originOf(url)}/${path}`;
}

/** Whether a request writes as it stands, whoever wrote it. */
export function sendsWrite(item: Item): boolean {
  const method = (typeof item.request === 'object' && item.request?.method) || 'GET';
  const path = splitUrl(addressOf(item)).path.replace(/\/:([^/]+)/g, '/{$1}');
  return isWrite({ method: method.toUpperCase(), path });
}
