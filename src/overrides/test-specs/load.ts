import { basename } from 'node:path';
import type { Source } from '../../config/index.js';
import { type Diagnostic, InputError, type Place, pointerKeys } from '../../core/index.js';
import { SpecFiles, readSpec } from '../../openapi/index.js';
import type { Schemas } from '../../schema/index.js';
import { readEach } from '../load.js';
import type { Scenario } from '../types.js';
import { checkTestSpecFile } from './check.js';
import { toScenarios } from './convert.js';
import { readBodySchemas } from './schemas.js';

/** All test specs of a run, as the planner takes them. */
export interface TestSpecs {
  title: string;
  scenarios: Scenario[];
  /** Their keys start with the name of the file, so they can share a table with a spec's. */
  schemas: Schemas;
  warnings: Diagnostic[];
  /** Undefined for a pointer that is not into a test spec. */
  locate(pointer: string): Place | undefined;
}

/** Reports the faults of all files at once. */
export async function loadTestSpecs(locations: string[], cwd: string): Promise<TestSpecs> {
  const sources = new Map<string, Source>();
  const { parts, faults } = await readEach(locations, cwd, async (file) =>
    readPart(await SpecFiles.open(file, cwd), sources),
  );
  if (faults.length > 0) throw new InputError(...faults);
  return {
    title: parts.map(({ title }) => title).join(', '),
    scenarios: parts.flatMap(({ scenarios }) => scenarios),
    schemas: Object.assign({}, ...parts.map(({ schemas }) => schemas)) as Schemas,
    warnings: parts.flatMap(({ warnings }) => warnings),
    locate(pointer) {
      const key = pointer.replace(/#.*/s, '');
      return sources.get(key)?.placeOf(pointerKeys(pointer.slice(key.length)));
    },
  };
}

type Part = Omit<TestSpecs, 'locate'>;

async function readPart(files: SpecFiles, sources: Map<string, Source>): Promise<Part> {
  const { source, flaws } = files.root;
  if (flaws.length > 0) throw new InputError(...flaws.map(({ flaw }) => flaw));
  await checkTestSpecFile(source);

  // The folder is left out, so that a collection is the same wherever it is built.
  const file = basename(source.name).replaceAll('#', '%23');
  const name = sources.has(file) ? `${sources.size}/${file}` : file;
  const { root, result, warnings } = await readSpec(files, readBodySchemas, (other) => {
    const key = other.key ? `${name}/${other.key}` : name;
    sources.set(key, other.source);
    return key;
  });
  const title = root.at('title').text ?? basename(source.name).replace(/\.\w+$/, '');
  return { title, scenarios: toScenarios(root, result), schemas: result.schemas, warnings };
}
