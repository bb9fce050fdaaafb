import { shortPath } from '../../config/index.js';
import { type Diagnostic, type Host, InputError, count, printDiagnostic, shellWord } from '../../core/index.js';
import {
  type FolderLock,
  type Journal,
  type JournalOptions,
  type JournalWriter,
  createJournal,
  folderLost,
  isRemovable,
  readOwnJournal,
  readRecords,
  refuseUnwritable,
  whileLocked,
} from '../../journal/index.js';
import type { Reported, Reporters } from '../reporters.js';
import { type PendingDelivery, describeKeptRuns } from '../undelivered.js';
import { clearLastRun, reviewKeptRuns } from './last-run.js';
import { noteExports } from './old-reports.js';
import { addPending, removePending } from './pending.js';

interface FolderUse {
  /** An absolute path. */
  dir: string;
  reporters: Reporters;
  host: Host;
  /** Other folders whose journals will be delivered. A delivery's state lies there, if they can be written. */
  sources?: string[];
}

/** Does `work` with a report folder, while nothing else may write there. */
export function inReportFolder<T>(use: FolderUse, work: (folder: ReportFolder) => Promise<T>): Promise<T> {
  return whileLocked([use.dir], (lock) => work(new ReportFolder(use, lock)), use.sources);
}

/** A report folder that is locked. Once the journal has started, a failure of the folder is a `ReportFolderError`. */
export class ReportFolder {
  readonly dir: string;
  /** They are printed already. */
  readonly warnings: Diagnostic[] = [];
  readonly #use: FolderUse;
  readonly #lock: Pick<FolderLock, 'check'>;
  #writer?: JournalWriter;

  constructor(use: FolderUse, lock: Pick<FolderLock, 'check'>) {
    this.dir = use.dir;
    this.#use = use;
    this.#lock = lock;
  }

  /** Starts a journal in place of the last run and its reports. Call it only when all input has been accepted. */
  startJournal(options: Omit<JournalOptions, 'checkFolder'>): JournalWriter {
    const { dir, reporters, host } = this.#use;
    this.#lock.check();
    const earlier = describeEarlierRecords(dir, host.cwd);
    try {
      clearLastRun(dir, reporters);
      this.#writer = createJournal(dir, { ...options, checkFolder: this.#lock.check });
      addPending(dir, reporters.deliveries);
    } catch (error) {
      refuseUnwritable(dir, error);
    }
    this.warnings.push(...earlier, ...describeKeptRuns(reviewKeptRuns(dir, reporters), host.cwd));
    for (const warning of this.warnings) printDiagnostic(host.err, 'warning', warning);
    return this.#writer;
  }

  /** Reads back the journal that `startJournal` began, and no other. Throws if it could not be written to its end. */
  readJournal(): Journal {
    this.#writer?.broken.throwIfAborted();
    try {
      const journal = readOwnJournal(this.dir);
      if (journal.start.id === this.#writer?.runId) return journal;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    throw folderLost(this.dir);
  }

  /** Gives the journal to every reporter. One that fails is listed as undelivered, unless the folder itself is lost. */
  async report(journal: Journal): Promise<Reported> {
    const { reporters } = this.#use;
    this.expect(journal, reporters.deliveries);
    this.#tryNoting(journal, [this.dir], (dir) => noteExports(dir, reporters.files));
    return reporters.report(journal, (name, isDelivered) => {
      this.#check(journal);
      if (isDelivered && reporters.deliveries.some(({ to }) => to === name)) this.settle(journal, name);
    });
  }

  /** Until a delivery is settled, a new run keeps the journal. */
  expect(journal: Journal, deliveries: PendingDelivery[]): void {
    const marked = deliveries.map((delivery) => ({ ...delivery, isPart: isPart(journal) || undefined }));
    this.#tryNoting(journal, journal.dirs, (dir) => addPending(dir, marked));
  }

  settle(journal: Journal, to: string): void {
    this.#tryNoting(journal, journal.dirs, (dir) => removePending(dir, to));
  }

  #tryNoting(journal: Journal, dirs: string[], note: (dir: string) => void): void {
    this.#check(journal);
    for (const dir of dirs) {
      try {
        note(dir);
      } catch (error) {
        // A folder that is read-only or full must not hold up a delivery. A reporter that needs it says what is wrong.
        if (!(error instanceof Error && 'syscall' in error)) throw error;
      }
    }
  }

  #check(journal: Journal): void {
    this.#lock.check();
    journal.checkUnchanged?.();
  }
}

function describeEarlierRecords(dir: string, cwd: string): Diagnostic[] {
  const removable = readRecords(dir).filter(isRemovable);
  if (removable.length === 0) return [];
  const servers = [...new Set(removable.map(({ server }) => server))].join(' and ');
  const message = `Earlier runs have left ${count(removable.length, 'record')} on ${servers}`;
  return [
    { code: 'records-left', message, hint: `To remove them, run: waybill cleanup ${shellWord(shortPath(dir, cwd))}` },
  ];
}

function isPart({ dirs, start }: Journal): boolean {
  return dirs.length > 1 || (start.shard?.count ?? 1) > 1;
}
