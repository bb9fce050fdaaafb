import { type Diagnostic, InputError } from '../../core/index.js';
import { type Node, type ReadSpec, type SpecFile, type SpecFiles, readSpec } from '../documents/index.js';
import { MendedSource } from './apply.js';
import { isNamedBy, likeliestFile } from './extends.js';
import { type Overlay, type ReadOptions, readOverlay } from './read.js';

interface MendOptions extends ReadOptions {
  overlays: string[];
  sharesOverlays?: boolean;
}

/** As `readSpec`, with each overlay applied to its file. Gives the names of those that were applied. */
export async function readMended<Result>(
  files: SpecFiles,
  read: (root: Node) => Result,
  options: MendOptions,
): Promise<ReadSpec<Result> & { overlays: string[]; overlayWarnings: Diagnostic[] }> {
  const overlays: Overlay[] = [];
  for (const location of options.overlays) overlays.push(await readOverlay(location, options));
  const [root] = files.originals as [SpecFile];
  const guessed = new Map<Overlay, SpecFile>();
  const isFor = (overlay: Overlay, file: SpecFile): boolean =>
    overlay.extends ? isNamedBy(overlay.extends, file) || guessed.get(overlay) === file : file === root;
  const withoutFile = (): Overlay[] => overlays.filter((one) => !files.originals.some((file) => isFor(one, file)));

  async function attempt(): Promise<{ outcome: ReadSpec<Result> | InputError; warnings: Diagnostic[] }> {
    const warnings: Diagnostic[] = [];
    files.mendWith((file) => {
      const own = overlays.filter((overlay) => isFor(overlay, file));
      if (own.length === 0) return file.source;
      const mended = new MendedSource(file.source, own);
      warnings.push(...mended.warnings);
      return mended;
    });
    const outcome = await readSpec(files, read).catch(asInputError);
    return { outcome, warnings };
  }

  // Only a reading shows which files a spec has. It may fail at just what the overlays that are left over would mend.
  let { outcome, warnings } = await attempt();
  if (withoutFile().length > 0 && !options.sharesOverlays) {
    for (const one of withoutFile()) guessed.set(one, likeliestFile(one.extends as URL, root, files.originals));
    ({ outcome, warnings } = await attempt());
  }
  const unused = withoutFile();
  const overlayWarnings = [...warnings, ...unused.map((overlay) => forOtherSpec(overlay, root))];
  if (outcome instanceof InputError) throw new InputError(...outcome.diagnostics, ...overlayWarnings);
  const applied = overlays.filter((overlay) => !unused.includes(overlay));
  return { ...outcome, overlays: applied.map(({ source }) => source.name), overlayWarnings };
}

function asInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

function forOtherSpec({ source }: Overlay, root: SpecFile): Diagnostic {
  return {
    code: 'overlay-other-spec',
    message: `This overlay extends no file of ${root.source.name}, and is not applied to it.`,
    place: source.placeOf(['extends']),
    hint: 'In waybill.yaml, list it under the one of the "apis" that it is for.',
  };
}
