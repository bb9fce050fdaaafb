// Which collections `--collection` and `--workspace` mean.
import { resolve } from 'node:path';
import {
  type Collection,
  type FiledCollection,
  isBlueprint,
  isBuilt,
  isFolder,
  readCollectionFolder,
} from '../../collection/index.js';
import { type Diagnostic, type Host, InputError } from '../../core/index.js';
import { fetchCollections, loadCollection } from '../../integrations/postman/index.js';

export interface Gathered {
  found: FiledCollection[];
  /** One for each collection that was left out. */
  warnings: Diagnostic[];
}

type Caller = Pick<Host, 'cwd' | 'env'>;

export async function gatherCollections(
  { collection: locations = [], workspace }: { collection?: string[]; workspace?: string },
  host: Caller,
  keepsBlueprints: boolean,
): Promise<Gathered> {
  const inFolder = keepsBlueprints ? () => undefined : whyNoTests;
  const parts: Gathered[] = [];
  for (const file of locations) {
    if (await isFolder(file, host.cwd))
      parts.push(withoutOthers(file, await readCollectionFolder(file, host.cwd), inFolder));
    else parts.push({ found: [{ file, collection: await loadCollection(file, host) }], warnings: [] });
  }
  if (workspace !== undefined) {
    const all = (await fetchCollections(workspace, host)).map(({ uid, collection }) => ({ file: uid, collection }));
    parts.push(withoutOthers(`The workspace "${workspace}"`, all, (one) => whyNotConsumers(one) ?? whyNoTests(one)));
  }
  // A collection that is named beside its folder runs once, and is not left out.
  const found = new Map<string, FiledCollection>();
  for (const one of parts.flatMap((part) => part.found)) {
    const path = resolve(host.cwd, one.file);
    found.set(path, { ...found.get(path), ...one });
  }
  const warnings = parts.flatMap((part) => part.warnings);
  return {
    found: [...found.values()],
    warnings: warnings.filter(({ place }) => !found.has(resolve(host.cwd, place?.file ?? ''))),
  };
}

/** Leaves out, with a warning, each collection for which `whyNot` gives a reason. */
function withoutOthers(
  source: string,
  all: FiledCollection[],
  whyNot: (one: Collection) => string | undefined,
): Gathered {
  const reasons = all.map(({ collection }) => whyNot(collection));
  const warnings = all.flatMap(({ file, collection }, index): Diagnostic[] => {
    const message = `"${collection.info.name}" is left out: ${reasons[index]}`;
    const hint = 'To run it all the same, name it with --collection.';
    return reasons[index] ? [{ code: 'collection-left-out', message, place: { file }, hint }] : [];
  });
  const found = all.filter((_, index) => reasons[index] === undefined);
  if (found.length > 0) return { found, warnings };
  throw new InputError({ code: 'no-collections', message: `${source} holds no collection to run` }, ...warnings);
}

function whyNotConsumers(collection: Collection): string | undefined {
  return isBuilt(collection) ? "waybill built it, so it is the provider's own" : undefined;
}

function whyNoTests(collection: Collection): string | undefined {
  return isBlueprint(collection) ? 'it has examples and no test, so it is a blueprint' : undefined;
}
