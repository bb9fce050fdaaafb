// The entry of a worker thread. It holds lanes for the scheduler, which keeps the journal.
import { parentPort } from 'node:worker_threads';
import { isBuilt } from '../collection/index.js';
import { isFailure } from '../model/index.js';
import { type CommandEnd, TEARDOWN_FOLDER } from '../runtime/index.js';
import type { Desk, FromLane, LaneSpec, Reports, StintEnd, ToLane } from './lane-types.js';
import { type LocalLane, openLane } from './lane.js';
import type { Memory } from './memory.js';

// Newman loads at once, while the main thread is still building the collection.
await import('newman');

const lanes = new Map<number, (message: ToLane) => void>();
let first: { suite: string; lane: LocalLane } | undefined;
const send = (message: FromLane): void => parentPort?.postMessage(message);

parentPort?.on('message', (message: ToLane) => {
  if (message.type === 'open') lanes.set(message.lane, serve(message.lane, message.spec));
  else lanes.get(message.lane)?.(message);
  if (message.type === 'close') lanes.delete(message.lane);
});

function serve(lane: number, spec: LaneSpec): (message: ToLane) => void {
  // Hand-written scripts may keep their own globals, which the lanes must not share.
  const neighbour = first?.suite === spec.suite.name && isBuilt(spec.suite.collection) ? first.lane : undefined;
  const opened = openLane(spec, neighbour);
  if (!neighbour) first = { suite: spec.suite.name, lane: opened };
  const { ready, work, close } = opened;
  const turns: ((mayGo: boolean) => void)[] = [];
  let commandEnded: ((end: CommandEnd) => void) | undefined;
  let halt = new AbortController();

  function answer(outcome: Promise<Memory | StintEnd>): void {
    outcome
      .then((value) => send({ lane, type: 'done', value }))
      .catch((error: Partial<Error>) => send({ lane, type: 'failed', reason: error.message ?? String(error) }));
  }

  function deskFor(mayBail: boolean): Desk {
    const report =
      (name: keyof Reports) =>
      (...args: unknown[]) =>
        send({ lane, type: 'report', name, args });
    return {
      stop: halt.signal,
      addSecret: report('addSecret'),
      learn: report('learn'),
      track: report('track'),
      keep: report('keep'),
      skip: report('skip'),
      record(result) {
        report('record')(result);
        // The scheduler's word might come after the next request has left.
        if (mayBail && isFailure(result)) halt.abort();
      },
      command(...args) {
        send({ lane, type: 'command', args });
        return new Promise((resolve) => (commandEnded = resolve));
      },
      turn(mayDrop) {
        send({ lane, type: 'turn', mayDrop });
        return new Promise((resolve) => turns.push(resolve));
      },
    };
  }

  answer(ready);
  return (message) => {
    if (message.type === 'work') {
      const { stint, isStopped } = message;
      halt = new AbortController();
      if (isStopped) halt.abort();
      answer(work(stint, deskFor(spec.rules.bail === true && stint.tests[0]?.frame !== TEARDOWN_FOLDER)));
    } else if (message.type === 'turn') turns.shift()?.(message.mayGo);
    else if (message.type === 'command') commandEnded?.(message.end);
    else if (message.type === 'stop') halt.abort();
    else close();
  };
}
