import { whyUnwritable } from '../config/index.js';
import { type Diagnostic, InputError, formatDiagnostic } from '../core/index.js';

/** The report folder failed after the work had begun, so results are lost. Before that, it is an `InputError`. */
export class ReportFolderError extends Error {
  override name = 'ReportFolderError';
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic));
    this.diagnostic = diagnostic;
  }
}

export function folderLost(dir: string): ReportFolderError {
  return new ReportFolderError({
    code: 'report-dir-lost',
    message: 'The report folder was removed, changed or taken over while it was in use.',
    place: { file: dir },
    hint: 'Run again, with a report folder that nothing else writes to or cleans.',
  });
}

/** For an error of the file system in the middle of a run. Any other error is given back. */
export function toFolderError(dir: string, error: unknown): unknown {
  const cause = whyUnwritable(error);
  if (cause === undefined) return error;
  if ((error as NodeJS.ErrnoException).code === 'ENOENT') return folderLost(dir);
  return new ReportFolderError({
    code: 'report-dir-unwritable',
    message: `The journal cannot be written any further: ${cause}.`,
    place: { file: dir },
    hint: 'It holds the results up to that point, and no report was made. Correct the cause and run again.',
  });
}

/** For an error of the file system before the first request. Any other error is thrown as it is. */
export function refuseUnwritable(dir: string, error: unknown): never {
  const cause = whyUnwritable(error);
  if (cause === undefined) throw error;
  throw new InputError({
    code: 'report-dir-unwritable',
    message: `The report folder cannot be written: ${cause}.`,
    place: { file: dir },
    hint: 'Give --report-dir a folder that you may write to, on a disk with room.',
  });
}
