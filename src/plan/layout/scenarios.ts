// A scenario's folder: its fixtures, the records that it needs, and its steps in the order written.
import { claim } from '../../core/index.js';
import type { Role, Skip, Step } from '../../model/index.js';
import { type Call, type ScenarioCalls, callsIn } from '../calls/index.js';
import type { Supply } from '../dependencies/index.js';
import type { Folder } from '../types.js';
import { chainSteps } from './conditions.js';
import { type Stage, placeScenario } from './scenario-records.js';

interface Inputs extends Stage {
  supply: Supply;
  readOnly: boolean;
}

export function scenarioFolder(parts: ScenarioCalls, name: string, stage: Inputs): Folder {
  const { description } = parts.scenario;
  const title = createTitler(parts, name);
  const skip = skipOf(parts, stage);
  if (skip !== undefined) {
    // Nothing is sent, so each is a bare request that reports its skip: a message needs no queue.
    const steps = parts.steps.map((call): Step => {
      const { operation, request, writes } = call;
      const base = { ...title(call, 'test'), writes, request, skip: stage.supply.of(call).skip ?? skip, sources: [] };
      return { kind: 'http', origin: 'user', operation: operation?.key, ...base };
    });
    return { name, description, steps };
  }
  const placed = placeScenario(parts, {
    ...stage,
    place(call, role, find) {
      const one = stage.place(call, role, find);
      Object.assign(one.step, title(call, role));
      return one;
    },
  });
  chainSteps(placed);
  // It reasons about the server's state, which no other folder may change meanwhile.
  return { name, description, steps: placed.map(({ step }) => step), last: true };
}

/** Half a scenario proves nothing, so it runs whole, fixtures included, or not at all. */
function skipOf(parts: ScenarioCalls, { supply, readOnly }: Inputs): Skip | undefined {
  if (parts.scenario.skip !== undefined) return { kind: 'override', reason: parts.scenario.skip };
  const skips = parts.steps.map((call) => supply.of(call).skip);
  if (skips[0] && !skips.includes(undefined)) return skips[0];
  const writes = callsIn(parts).some((call) => call.writes && !supply.of(call).skip);
  return readOnly && writes ? { kind: 'read-only' } : undefined;
}

/** A test's key depends on the scenario's own steps alone, so that it outlives a change to a fixture. */
function createTitler(
  { scenario }: ScenarioCalls,
  folder: string,
): (call: Call, role: Role) => Pick<Step, 'key' | 'name' | 'role' | 'cases'> {
  const taken: Partial<Record<Role, Set<string>>> = {};
  return (call, role) => {
    const name = claim((taken[role] ??= new Set()), call.name, ' #');
    const cases = role === 'test' ? (call.outcome.cases ?? scenario.case) : call.step && call.outcome.cases;
    return { key: `${folder} › ${role === 'test' ? '' : `${role}: `}${name}`, name, role, cases };
  };
}
