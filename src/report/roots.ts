import type { Result } from '../model/index.js';
import { SETUP_FOLDER } from '../runtime/index.js';

/** Finds the step that blocked a test. `blockedBy` is only a name, which several folders may use. */
export class Roots<Note> {
  readonly #notes = new Map<string, Note>();

  /** Takes the results that did not pass, in the order of the run. */
  add({ suite, folders, name, blockedBy }: Result, note: Note): void {
    if (blockedBy) return;
    for (const folder of [folders[0] ?? '', undefined]) this.#notes.set(JSON.stringify([suite, folder, name]), note);
  }

  /** The root is in the test's own folder, or in Setup; only Teardown depends on the others. */
  of({ suite, folders, blockedBy }: Result): Note | undefined {
    return [folders[0] ?? '', SETUP_FOLDER, undefined]
      .map((folder) => this.#notes.get(JSON.stringify([suite, folder, blockedBy])))
      .find((note) => note !== undefined);
  }
}
