import type { EventEmitter } from 'node:events';
import { STATE_VARIABLE } from '../runtime/index.js';
import { warnOfDeadEnds } from './dead-ends.js';
import { type Run, listen } from './events.js';
import { sendHeaders } from './headers.js';
import type { Lane, LaneSpec } from './lane-types.js';
import { loadMemory, readMemory } from './memory.js';
import { startNewman } from './newman.js';
import { recordResults } from './recorder.js';
import type { SharedSandbox } from './sandbox.js';
import { type Course, steer } from './steering.js';
import { type Test, itemsOf } from './tests.js';

export interface LocalLane extends Lane {
  sandbox(): Promise<SharedSandbox>;
}

/** A lane on this thread, in the sandbox of `neighbour` if there is one. */
export function openLane(spec: LaneSpec, neighbour?: LocalLane): LocalLane {
  let course: Course;
  const started = Promise.resolve(neighbour?.sandbox())
    .then((sandbox) => startNewman(spec.suite, spec.newman, sandbox))
    .then((newman) => {
      attach(newman.emitter, newman.run, spec, () => course);
      return newman;
    });
  return {
    ready: started.then(({ run }) => readMemory(run)),
    sandbox: async () => (await started).sandbox,
    async work({ tests, iteration, memory }, desk) {
      const { run, play } = await started;
      course = { tests, desk, position: 0 };
      loadMemory(run, memory);
      await play(itemsOf(tests), iteration);
      return { memory: readMemory(run), isCut: course.position < tests.length - 1 };
    },
    close: () => void started.then(({ run }) => run.abort()).catch(() => undefined),
  };
}

function attach(emitter: EventEmitter, run: Run, { suite, newman, rules }: LaneSpec, course: () => Course): void {
  const testAt = (position: number): Test => course().tests[position] as Test;
  let kept: unknown;
  listen(emitter, 'item', () => {
    const state = run.state.collectionVariables.get(STATE_VARIABLE);
    if (state !== kept) course().desk.keep((kept = state));
  });
  const recorder = recordResults(emitter, {
    suite: { name: suite.name, rows: newman.iterationData },
    testAt: ({ cursor }) => testAt(cursor.position),
    reports: () => course().desk,
  });
  sendHeaders(emitter, run, recorder, testAt, suite.headers ?? {});
  warnOfDeadEnds(emitter, recorder, () => course().tests);
  steer(emitter, run, recorder, rules, course);
}
