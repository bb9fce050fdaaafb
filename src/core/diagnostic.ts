import { closest, distance } from 'fastest-levenshtein';

export interface Place {
  /** A path as the user gave it, or a URL. */
  file: string;
  line?: number;
}

/** Something wrong with the user's input. Every `code` is documented: see docs/errors.md. */
export interface Diagnostic {
  code: string;
  message: string;
  place?: Place;
  hint?: string;
}

/** Bad input or usage, found before any request is sent. */
export class InputError extends Error {
  override name = 'InputError';
  readonly diagnostics: Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    this.diagnostics = diagnostics;
  }
}

export function formatPlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function formatDiagnostic({ code, message, place, hint }: Diagnostic): string {
  return `${place ? `${formatPlace(place)}: ` : ''}${message} [${code}]${hint ? `\n  ${hint}` : ''}`;
}

/** A hint that names the known word nearest to a mistyped one, if any is near. */
export function didYouMean(word: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const nearest = closest(word, known);
  const isNear = distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, word.length / 2);
  return isNear ? `Did you mean "${nearest}"?` : undefined;
}

/** What was thrown, as text. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
