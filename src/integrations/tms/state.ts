import { readFileSync, readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { whyUnwritable } from '../../config/index.js';
import { decodePercent, isObject, shortDigest, stringifyJson, tryParseJson } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { ReporterContext } from '../../report/index.js';

const STATE_FILE = /^delivery-(.+)-[\da-f]{8}\.json$/;

/** How far the delivery of one journal to one destination has got. */
interface DeliveryState<Run> {
  /** The id of the journal's run. */
  journal: string;
  run?: Run;
  /** The ids of the results that the destination has accepted. */
  sent: string[];
  completed: boolean;
}

interface Delivery<Run> {
  state: DeliveryState<Run>;
  isResumed: boolean;
  /** The results that a run already has, also from shards that delivered to it before they were merged. */
  sentTo(run: Run): Set<string>;
  save(): Promise<void>;
}

/**
 * The state lies beside the journal, so that it travels with it and is found whatever `--report-dir` says.
 * Only if that folder cannot be written does it go to the report folder.
 */
export async function openDelivery<Run>(
  { name, target }: { name: string; target: string },
  journal: Journal,
  { host, reportDir }: ReporterContext,
): Promise<Delivery<Run>> {
  const fileName = `delivery-${encodeURIComponent(name.toLowerCase())}-${shortDigest(target).slice(0, 8)}.json`;
  const fileIn = (dir: string): string => resolve(host.cwd, dir, fileName);

  const found: { dir: string; state: DeliveryState<Run> }[] = [];
  for (const dir of [...journal.dirs, reportDir]) {
    const state = readState<Run>(fileIn(dir));
    if (state) found.push({ dir, state });
  }
  const [saved] = found
    .filter(({ state }) => state.journal === journal.start.id)
    .sort((a, b) => b.state.sent.length - a.state.sent.length);
  const home = saved?.dir ?? journal.dirs[0] ?? reportDir;

  const state: DeliveryState<Run> = saved?.state ?? { journal: journal.start.id, sent: [], completed: false };
  const write = async (file: string): Promise<void> => {
    await mkdir(dirname(file), { recursive: true });
    await writeFileAtomic(file, stringifyJson(state));
  };
  return {
    state,
    isResumed: saved !== undefined,
    sentTo: (run) =>
      new Set(found.flatMap((one) => (stringifyJson(one.state.run) === stringifyJson(run) ? one.state.sent : []))),
    async save() {
      // A later run in the folder has its own state under the same name.
      journal.checkUnchanged?.();
      try {
        await write(fileIn(home)).catch(() => write(fileIn(reportDir)));
      } catch (error) {
        throw new Error(`The state of the delivery cannot be written: ${whyUnwritable(error)}`, { cause: error });
      }
    },
  };
}

/** The states in a folder, each with the name of its destination in lower case. */
export function deliveryStatesIn(dir: string): { file: string; name: string; state: DeliveryState<unknown> }[] {
  return readdirSync(dir).flatMap((fileName) => {
    const file = join(dir, fileName);
    const name = STATE_FILE.exec(fileName)?.[1];
    const state = name && readState(file);
    return state ? [{ file, name: decodePercent(name), state }] : [];
  });
}

function readState<Run>(file: string): DeliveryState<Run> | undefined {
  try {
    const state = tryParseJson(readFileSync(file, 'utf8'));
    return isObject(state) && Array.isArray(state.sent) ? (state as unknown as DeliveryState<Run>) : undefined;
  } catch {
    return undefined;
  }
}
