import { type Diagnostic, formatDiagnostic } from './diagnostic.js';
import type { Terminal } from './host.js';
import { printable } from './terminal.js';

const WARNINGS_OF_A_KIND = 10;

/** Writes each text as one line, whatever it holds. */
export function print(terminal: Terminal, ...lines: string[]): void {
  for (const line of lines) terminal.write(`${printable(line)}\n`);
}

export function printDiagnostic(terminal: Terminal, level: 'error' | 'warning', diagnostic: Diagnostic): void {
  const hint = diagnostic.hint?.split('\n').map((line) => `  ${line}`) ?? [];
  print(terminal, `${level}: ${formatDiagnostic({ ...diagnostic, hint: undefined })}`, ...hint);
}

/** A large spec may repeat one flaw hundreds of times, which must not bury the others. */
export function printWarnings(terminal: Terminal, warnings: Diagnostic[]): void {
  for (const code of new Set(warnings.map((warning) => warning.code))) {
    const alike = warnings.filter((warning) => warning.code === code);
    for (const warning of alike.slice(0, WARNINGS_OF_A_KIND)) printDiagnostic(terminal, 'warning', warning);
    const more = alike.length - WARNINGS_OF_A_KIND;
    if (more > 0) print(terminal, `warning: ${more} more of this kind [${code}]`);
  }
}
