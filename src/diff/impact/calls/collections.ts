import { gatherCollections } from '../../../app/index.js';
import {
  type FiledCollection,
  type Item,
  type Request,
  type SavedReply,
  isBuilt,
  scriptText,
} from '../../../collection/index.js';
import { isUrl, parseUrl, publicName, readEnvironmentFile } from '../../../config/index.js';
import { type Host, type Json, mayHoldVariable, toText, tryParseJson } from '../../../core/index.js';
import { type Needs, needsOfScript } from '../scripts/index.js';
import type { Read } from '../types.js';
import type { Exchange } from './consumers.js';
import { enabled, toWire } from './postman-request.js';

/** The exchanges of each collection that waybill did not build. */
export async function collectionExchanges(locations: string[], host: Host): Promise<Exchange[][]> {
  const { found } = await gatherCollections({ collection: locations }, host, true);
  const ofConsumers = found.filter(({ collection }) => !isBuilt(collection));
  return Promise.all(ofConsumers.map(async (one) => exchangesOf(one, await valuesOf(one, host.cwd))));
}

async function valuesOf({ collection, environmentFile }: FiledCollection, cwd: string): Promise<Record<string, Json>> {
  const own = (collection.variable ?? []).filter(({ disabled }) => !disabled);
  const beside = environmentFile ? (await readEnvironmentFile(environmentFile, cwd)).variables : [];
  // An empty variable is one that a script sets.
  return Object.fromEntries([...own, ...beside].filter(({ value }) => value).map(({ key, value }) => [key, value]));
}

function exchangesOf({ file, collection }: FiledCollection, values: Record<string, Json>): Exchange[] {
  const place = { file: isUrl(file) ? publicName(parseUrl(file).url) : file };

  /** `above` is what the scripts of the folders need, the nearest first. */
  function within(item: Item, names: string[], above: Needs[]): Exchange[] {
    const needs = [...needsOf(item), ...above];
    if (item.item) return item.item.flatMap((child) => within(child, [...names, child.name ?? ''], needs));
    const request = asRequest(item.request);
    // Postman names a new request after its URL, which may hold a credential.
    const isNamed = names.at(-1) !== '' && !names.some((name) => /:\/\/|[?&][^\s=]+=/.test(name));
    const hit = { name: collection.info.name, place, ...(isNamed && { detail: names.join(' › ') }) };
    const wire = toWire(request, values);
    const examples = (item.response ?? []).map((saved) => ({
      hit,
      ...toWire({ ...request, ...asRequest(saved.originalRequest) }, values),
      ...needsOfExample(saved),
    }));
    const statuses = needs.find((one) => one.statuses)?.statuses;
    const reads = needs.flatMap((one) => one.reads);
    return [{ hit, ...wire, statuses, reads, replyType: acceptedBy(wire.request) }, ...examples];
  }
  return within(collection, [], []);
}

const asRequest = (written: Item['request']): Request =>
  typeof written === 'string' ? { url: written } : { ...written };

/** A pre-request script counts where it defines a helper for the tests. */
function needsOf({ event = [] }: Item): Needs[] {
  const scripts = event.filter(({ disabled }) => !disabled).map((one) => ({ ...one, code: scriptText(one) }));
  const reading = scripts.filter(
    ({ listen, code }) => listen === 'test' || /\bpm\.response\b|\bresponseBody\b/.test(code),
  );
  return reading.map(({ code }) => needsOfScript(code));
}

/** The one media type that a request asks for, if it names one. */
function acceptedBy({ headers: { accept } }: Exchange['request']): string | undefined {
  return accept && !/[*,]/.test(accept) && !mayHoldVariable(accept) ? accept : undefined;
}

/** Postman saves every header that a server sent, so those tell nothing of what the consumer reads. */
function needsOfExample({ code, header, body }: SavedReply): Pick<Exchange, 'statuses' | 'reads' | 'replyType'> {
  const text = toText(body ?? '');
  const example = tryParseJson(text);
  const reads: Read[] = text === '' ? [] : [{ path: [], example, isWhole: example === undefined }];
  const replyType = enabled(header).find(([name]) => name.toLowerCase() === 'content-type')?.[1];
  return { statuses: code ? [String(code)] : undefined, reads, replyType };
}
