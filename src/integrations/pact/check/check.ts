import { resolve } from 'node:path';
import { type Extras, type Outcome, deliver, inReportFolder, openReporters } from '../../../app/index.js';
import type { Settings } from '../../../config/index.js';
import { type Host, InputError, didYouMean, printWarnings, shortDigest } from '../../../core/index.js';
import { loadApi, specOptionsOf } from '../../../openapi/index.js';
import { headerSecrets } from '../../../secrets/index.js';
import { readPacts } from '../files.js';
import type { checkOptions } from '../options.js';
import type { Pact } from '../parse.js';
import { type TestOutcome, timedResult } from '../results.js';
import { createPactJudge } from './judge.js';

type CheckSettings = Settings<typeof checkOptions>;

interface Comparison {
  pact: Pact;
  spec: { file: string; version: string };
  judge: ReturnType<typeof createPactJudge>;
}

/** Compares each pact with its API's spec, as a suite of one journal, and reports. */
export async function checkPacts(
  apis: [CheckSettings, ...CheckSettings[]],
  host: Host,
  { destinations }: Pick<Extras, 'destinations'> = {},
): Promise<Outcome> {
  const [settings] = apis;
  const reporters = await openReporters(settings, settings.reportDir, host, { destinations, specs: apis });
  const withPacts = apis.filter(({ pact }) => pact);
  const suites: Comparison[] = [];
  for (const api of withPacts.length > 0 ? withPacts : [settings]) suites.push(...(await prepare(api, host)));
  reporters.checkSuites(suites.map(() => ({})));

  const reportDir = resolve(host.cwd, settings.reportDir);
  const secrets = apis.flatMap((api) => [...api.secrets, ...headerSecrets(api.specHeader)]);
  return inReportFolder({ dir: reportDir, reporters, host }, async (folder) => {
    const journal = folder.startJournal({ secrets: [...secrets, ...reporters.secrets] });
    for (const { pact, spec, judge } of suites) {
      const suite = `${pact.consumer} → ${pact.provider}`;
      journal.suite({ name: suite, fingerprint: shortDigest(pact.text), spec });
      for (const [order, interaction] of pact.interactions.entries()) {
        const { key } = interaction;
        const identity = { suite, key, name: key, folders: [], role: 'test' as const, order };
        journal.result(await timedResult(identity, () => judge(interaction, pact.version).catch(notCompared)));
      }
    }
    journal.end({ leftovers: [] });
    return deliver(folder.readJournal(), reporters, folder);
  });
}

function notCompared({ message }: Error): TestOutcome {
  return { verdict: 'errored', reason: `It could not be compared: ${message}`, checks: [] };
}

async function prepare(settings: CheckSettings, { cwd, err }: Host): Promise<Comparison[]> {
  if (settings.spec === undefined) {
    const hint = 'Give --spec, or set "spec" in waybill.yaml.';
    throw new InputError({ code: 'needs-spec', message: 'There is no spec to compare the pacts with', hint });
  }
  const pacts = withProviders(await readPacts(settings.pact, cwd), settings.provider);
  const loaded = await loadApi(settings.spec, specOptionsOf(settings, cwd));
  printWarnings(err, loaded.warnings);
  const spec = { file: loaded.locate('#').file, version: loaded.api.version, overlays: loaded.overlays };
  const judge = createPactJudge(loaded, cwd);
  return pacts.map((pact) => ({ pact, spec, judge }));
}

function withProviders(pacts: Pact[], wanted: string[] | undefined): Pact[] {
  const known = [...new Set(pacts.map(({ provider }) => provider))];
  const unknown = wanted?.find((name) => !known.includes(name));
  if (unknown === undefined) return pacts.filter(({ provider }) => wanted?.includes(provider) ?? true);
  const hint = didYouMean(unknown, known) ?? `The pacts are with: ${known.join(', ')}.`;
  throw new InputError({ code: 'no-pact', message: `No pact has the provider "${unknown}"`, hint });
}
