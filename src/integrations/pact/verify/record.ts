// Verifies each interaction between the provider's setup and teardown, and writes the whole journal.
import { claim } from '../../../core/index.js';
import type { JournalWriter, RunEnd } from '../../../journal/index.js';
import { type Result, isFailure } from '../../../model/index.js';
import type { RunSuitesOptions } from '../../../run/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../../runtime/index.js';
import { type TestOutcome, timedResult } from '../results.js';
import { callHook, verifyInteraction } from './interaction.js';
import type { Verifier } from './native/index.js';
import type { Verification } from './prepare.js';
import { type VerifyTask, fingerprintOf, routeName, suiteNames } from './select/index.js';
import { PROVIDER_SUITE, ProviderSession } from './steps/index.js';

type Hooks = Pick<RunSuitesOptions, 'bail' | 'signal' | 'onStart' | 'onResult'>;

const RUN_HOOKS = {
  beforeAll: { folders: [SETUP_FOLDER], role: 'setup' as const, order: -1 },
  afterAll: { folders: [TEARDOWN_FOLDER], role: 'teardown' as const, order: Number.MAX_SAFE_INTEGER },
};

export async function recordVerification(
  verification: Verification,
  verifier: Verifier,
  journal: JournalWriter,
  { bail, signal: interrupt, onStart, onResult }: Hooks,
): Promise<void> {
  const signal = AbortSignal.any([journal.broken, interrupt ?? []].flat());
  const { pacts, tasks, steps, newman } = verification;
  const session = new ProviderSession(steps, newman, journal);
  const provider = { ...verification.provider, session, journal };
  const suites = writeSuites(verification, journal);
  const write = (result: Result): void => {
    const written = journal.result(result);
    onResult?.(written);
  };
  let blocker: Result | undefined;
  let bailedAt: string | undefined;
  let stopped: RunEnd['stopped'];

  async function runHook(hook: 'beforeAll' | 'afterAll'): Promise<Result[]> {
    if (!provider.handlers[hook]) return [];
    const title = { suite: PROVIDER_SUITE, key: hook, name: hook, ...RUN_HOOKS[hook] };
    return [await timedResult(title, () => callHook(hook, provider))];
  }

  async function outcomeOf(task: VerifyTask): Promise<TestOutcome> {
    if (task.skip) return { verdict: 'skipped', reason: task.skip, checks: [] };
    if (signal.aborted || bailedAt) {
      stopped ??= bailedAt ? 'bail' : 'interrupt';
      const reason = stopped === 'bail' ? `--bail stopped the run at "${bailedAt}"` : 'the run was interrupted';
      return { verdict: 'skipped', reason, checks: [] };
    }
    if (blocker) return { verdict: 'blocked', blockedBy: blocker.name, reason: 'the setup failed', checks: [] };
    return verifyInteraction(task, provider, verifier);
  }

  const { baseUrl } = provider;
  const server = baseUrl ? baseUrl.origin + baseUrl.pathname.replace(/\/$/, '') : 'the message handlers';
  onStart?.({
    total: tasks.length + steps.setup.length,
    suites: suites.map((name) => ({ name, servers: [server] })),
    secrets: verification.secrets,
    leftovers: () => journal.redactLeftovers(session.leftovers()),
  });
  try {
    const opening = await runHook('beforeAll');
    if (!opening.some(isFailure)) opening.push(...(await session.setUp(signal)));
    opening.forEach(write);
    blocker = opening.find(isFailure);

    for (const [at, { pact, tolerated: toleratedBecause }] of pacts.entries()) {
      for (const [order, task] of tasks.filter((one) => one.pact === pact).entries()) {
        const { key, description, pending } = task.interaction;
        const sharesDescription = pact.interactions.filter((other) => other.description === description).length > 1;
        const title = {
          key,
          name: sharesDescription ? key : description,
          folders: [routeName(task.interaction)],
          order,
        };
        const result = await timedResult({ ...title, suite: suites[at] as string, role: 'test' }, () =>
          outcomeOf(task),
        );
        // Only a mismatch can be tolerated: a provider that does not answer has verified nothing.
        const reason = pending ? 'the interaction is pending' : toleratedBecause;
        const tolerated = result.verdict === 'failed' ? reason : undefined;
        if (bail && isFailure(result) && !tolerated) bailedAt = result.name;
        write({ ...result, tolerated, unclaimed: task.unclaimed });
      }
    }
  } finally {
    const closing = await session.tearDown().finally(() => session.close());
    [...closing, ...(await runHook('afterAll'))].forEach(write);
  }
  // Ctrl-C may have reached the provider too, so the last interaction's failure cannot be trusted.
  if (signal.aborted) stopped ??= 'interrupt';
  journal.end({ stopped, leftovers: session.leftovers() });
}

/** Writes the suites to the journal, and gives the name of each pact's. */
function writeSuites({ pacts, steps, provider, revision }: Verification, journal: JournalWriter): string[] {
  const { baseUrl } = steps.suite;
  const { beforeAll, afterAll } = provider.handlers;
  const hasSetup = [...steps.setup, ...steps.teardown].length > 0 || beforeAll || afterAll;
  if (hasSetup) journal.suite({ name: PROVIDER_SUITE, fingerprint: 'provider', baseUrl });
  const taken = new Set([PROVIDER_SUITE]);
  return suiteNames(pacts).map((wanted, at) => {
    const { pact, tolerated, links } = pacts[at] as (typeof pacts)[number];
    const name = claim(taken, wanted, ' ');
    const interactions = pact.interactions.map(({ id }) => id ?? null);
    const { version, branch } = revision;
    journal.suite({
      name,
      fingerprint: fingerprintOf(pact),
      baseUrl,
      pact: { consumer: pact.consumer, provider: pact.provider, interactions, tolerated, links, version, branch },
    });
    return name;
  });
}
