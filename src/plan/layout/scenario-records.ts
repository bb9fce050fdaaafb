// Which record each step of a scenario means, and the steps that make those it does not create itself.
import { isAuthVariable } from '../../auth/index.js';
import { type Role, capturesOf, sendsRequest } from '../../model/index.js';
import { type Call, type Calls, type Need, type ScenarioCalls, callsIn } from '../calls/index.js';
import { expectsRefusal, variablesSentBy } from '../request/index.js';
import type { Placed } from './step-variables.js';
import { meansAnother } from './steps.js';

export type Find = (earlier: Call, need?: Need) => Placed | undefined;

export interface Stage {
  calls: Calls;
  place(call: Call, role: Role, find: Find): Placed;
  share: Find;
}

export function placeScenario(parts: ScenarioCalls, stage: Stage): Placed[] {
  const { inference, setup: sharedSetup } = stage.calls;
  const order: Placed[] = [];
  const deleted = new Set<Placed>();
  const actedOn = new Set(callsIn(parts).map((call) => !call.creates && call.target?.binding?.resource));
  const ofFixture = ({ call }: Placed): boolean => parts.setup.includes(call);

  function make(call: Call, role: Role): Placed {
    const one = stage.place(call, role, (earlier, need) => find(call, earlier, need));
    one.twins = order.filter((other) => other.call.operation === call.operation).length;
    return one;
  }

  function find(user: Call, earlier: Call, need?: Need): Placed | undefined {
    if (!need && earlier.step) return order.find(({ call }) => call === earlier) ?? stage.share(earlier);
    const made = order.filter(
      ({ call, step }) => call.operation === earlier.operation && !step.skip && !expectsRefusal(call.outcome),
    );
    if (need && meansAnother(need) && need.binding.resource === user.target?.binding?.resource) {
      return made.at(-2) ?? (earlier.earlier ? made.at(-1) : stage.share(earlier, need));
    }
    return latest(made, user, need) ?? (isOwn(earlier, need) ? supplyOwn(earlier, need) : stage.share(earlier, need));
  }

  /** A fixture clears what a fixture made, and a second delete takes a second record if there is one. */
  function latest(made: Placed[], user: Call, need?: Need): Placed | undefined {
    const meant = parts.teardown.includes(user) && made.some(ofFixture) ? made.filter(ofFixture) : made;
    const deletes = need && user.operation && inference.removedBy(user.operation) === need.binding.resource;
    if (!deletes || expectsRefusal(user.outcome)) return meant.at(-1);
    const record = meant.findLast((one) => !deleted.has(one)) ?? meant.at(-1);
    if (record) deleted.add(record);
    return record;
  }

  /** Setup's record serves if the scenario only refers to it. A fixture, though, may have wiped it. */
  function isOwn(earlier: Call, need?: Need): boolean {
    if (earlier.step) return false;
    if (need?.via === 'list') return parts.setup.length > 0;
    if (!earlier.creates) return earlier.target !== undefined;
    const isUsersOwn = sharedSetup.some(({ operation }) => operation === earlier.operation);
    return actedOn.has(earlier.creates) || (parts.setup.length > 0 && !isUsersOwn);
  }

  /** A record is made as early as it can be, so that it does not come between a "before" and an "after". */
  function supplyOwn(call: Call, need?: Need): Placed {
    const one = make(call, 'setup');
    const sent = sendsRequest(one.step) ? variablesSentBy(one.step.request) : [];
    const mustPrecede = (other: Placed): boolean =>
      ofFixture(other) ||
      !other.call.step ||
      capturesOf(other.step).some(({ variable }) => sent.includes(variable) || isAuthVariable(variable));
    order.splice(need || call.creates ? order.findLastIndex(mustPrecede) + 1 : order.length, 0, one);
    return one;
  }

  const roles = [
    [parts.setup, 'setup'],
    [parts.steps, 'test'],
    [parts.teardown, 'teardown'],
  ] as const;
  for (const [calls, role] of roles) for (const call of calls) order.push(make(call, role));
  return order;
}
