import { isFolder, readCollection, readCollectionFolder } from '../../collection/index.js';
import { type Diagnostic, InputError, type Json } from '../../core/index.js';
import { type SpecSettings, loadSpec, refuseOverlays } from '../../openapi/index.js';
import type { Responder } from './answer.js';
import { collectionResponder } from './collection.js';
import { type SavedExample, savedExamples } from './saved-examples.js';
import { specResponder } from './spec.js';

interface MockSource extends SpecSettings {
  collection?: string[];
  envVar?: Record<string, Json>;
}

/** Reads what is to be served: the collections if there are any, else the spec. */
export async function openSource(
  { collection: files = [], envVar = {}, ...settings }: MockSource,
  cwd: string,
): Promise<{ respond: Responder; title: string; warnings: Diagnostic[] }> {
  if (files.length === 0) {
    const loaded = await loadSpec(settings, cwd);
    if (!loaded) {
      const hint = 'Pass --spec FILE or --collection FILE, or set "spec" in waybill.yaml.';
      throw new InputError({ code: 'no-source', message: 'There is no spec and no collection to serve', hint });
    }
    return { respond: specResponder(loaded), title: loaded.api.title, warnings: loaded.warnings };
  }
  if (settings.spec === undefined) refuseOverlays(settings);
  const examples: SavedExample[] = [];
  const names: string[] = [];
  for (const file of files) {
    const collections = (await isFolder(file, cwd))
      ? (await readCollectionFolder(file, cwd)).map(({ collection }) => collection)
      : [await readCollection(file, cwd)];
    const served = collections
      .map((collection) => ({ name: collection.info.name, saved: savedExamples(collection, envVar) }))
      .filter(({ saved }) => saved.length > 0);
    if (served.length === 0) {
      const hint = 'In Postman, add an example to each request that the mock should answer.';
      throw new InputError({
        code: 'no-examples',
        message: 'There is no saved example to serve',
        place: { file },
        hint,
      });
    }
    examples.push(...served.flatMap(({ saved }) => saved));
    names.push(...served.map(({ name }) => name));
  }
  return { respond: collectionResponder(examples), title: names.join(', '), warnings: [] };
}
