// The entry of a worker thread, which runs lanes for the main thread.
import { isDeepStrictEqual } from 'node:util';
import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { isBuilt } from '../../collection/index.js';
import type { LaneHost, LaneSpec } from '../lane.js';
import { type LocalLane, loadNewman, openLocalLane } from '../newman/index.js';
import type { LaneMessage, RemoteLane } from './threads.js';

// Newman loads at once, while the main thread is still building the collection.
loadNewman();

const receivers = new Map<number, (data: unknown) => void>();
/** The first lane of the current suite. */
let first: { spec: LaneSpec; lane: LocalLane } | undefined;

parentPort?.on('message', ({ lane, data }: LaneMessage) => {
  if (!receivers.has(lane)) serveLane(lane);
  receivers.get(lane)?.(data);
});

function serveLane(id: number): void {
  let lane: LocalLane;
  const functions: RemoteLane = {
    open(spec) {
      lane = openBesideOthers(spec);
      return lane.ready;
    },
    play: (batch) => lane.play(batch, host),
    stop: () => lane.stop(),
    close() {
      receivers.delete(id);
      lane.close();
    },
  };
  const host = createBirpc<LaneHost, RemoteLane>(functions, {
    post: (data) => parentPort?.postMessage({ lane: id, data } satisfies LaneMessage),
    on(receive) {
      receivers.set(id, receive);
    },
    // These expect no answer, so the lane never waits for the journal.
    eventNames: ['addSecret', 'learn', 'record', 'saveState', 'skip'],
    timeout: -1,
  });
}

/** Only the lanes of a built collection share a sandbox: hand-written scripts may keep globals of their own. */
function openBesideOthers(spec: LaneSpec): LocalLane {
  if (isDeepStrictEqual(first?.spec, spec) && isBuilt(spec.suite.collection)) return openLocalLane(spec, first?.lane);
  first = { spec, lane: openLocalLane(spec) };
  return first.lane;
}
