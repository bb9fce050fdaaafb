// Where each script runs: on the host, or in a sandbox that boots when the first batch needs it.
import type { EventEmitter } from 'node:events';
import type { LaneSpec } from '../../lane.js';
import type { Test } from '../../tests.js';
import { type Sandbox, listen } from '../internals.js';
import { HostPlace, isHostScript } from './host.js';
import { OwnSteps, type PlacedTest } from './own-steps.js';
import { bootSandbox } from './sandbox.js';
import { decodeReplyOnHost, runSharedCodeOnce } from './shortcuts.js';
import { type Member, Supervisor } from './supervisor.js';

/** Both places are slow to warm up, so the lanes of one suite on one thread can share them. */
export interface Places {
  host: Supervisor;
  /** Absent with `--sandbox`. */
  ownSteps?: OwnSteps;
  sandbox(): Promise<Supervisor>;
}

export function createPlaces({ suite, newman }: LaneSpec): Places {
  let sandbox: Promise<Supervisor> | undefined;
  return {
    host: new Supervisor(new HostPlace()),
    ownSteps: newman.sandbox ? undefined : new OwnSteps(suite.collection),
    sandbox: () => (sandbox ??= bootSandbox().then((booted) => new Supervisor(booted))),
  };
}

/** Is called before each batch. Gives the tests that run on the host, whose scripts Newman need not be given. */
export type PlaceBatch = (tests: Test[]) => Promise<Set<Test>>;

/** Its listeners must come after every other that reads a reply, and before any that changes a request's scripts. */
export function placeScripts(emitter: EventEmitter, member: Member, spec: LaneSpec, places: Places): PlaceBatch {
  let batch: PlacedTest[] = [];
  const withReply = decodeReplyOnHost(emitter, (position) => batch[position] as PlacedTest);
  const host = withReply(places.host.join(member));
  let sandbox: Sandbox | undefined;

  runSharedCodeOnce(emitter, spec.suite.collection);
  for (const [name, phase] of [
    ['beforePrerequest', 'prerequest'],
    ['beforeTest', 'test'],
  ] as const) {
    listen(emitter, name, ({ events, cursor }) => {
      const scripts = batch[cursor.position]?.scripts;
      if (scripts) events.splice(0, events.length, ...scripts[phase]);
    });
  }
  listen(emitter, 'beforeScript', ({ event }) => {
    member.run.host = isHostScript(event) ? host : (sandbox as Sandbox);
  });

  return async (tests) => {
    batch = tests.map((test) => ({ test, scripts: places.ownSteps?.scriptsOf(test) }));
    const onHost = new Set(batch.flatMap(({ test, scripts }) => (scripts ? [test] : [])));
    if (onHost.size < tests.length) sandbox ??= withReply((await places.sandbox()).join(member));
    return onHost;
  };
}
