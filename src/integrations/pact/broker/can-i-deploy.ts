import type { Settings } from '../../../config/index.js';
import { type Host, type JsonObject, colorsFor, printable, valueAt } from '../../../core/index.js';
import { declaredBreak } from '../breaking.js';
import { listAt, textAt } from '../json.js';
import type { canIDeployOptions } from '../options.js';
import { revisionOf } from '../revision.js';
import { openCli } from './cli.js';
import { type Deployment, brokerFailure, deploymentOf } from './deployment.js';
import { requireBroker } from './settings.js';

export interface Deployability extends Deployment {
  /** `unknown`: a verification is missing, or the broker gave no clear answer. `skipped`: a break is declared. */
  answer: 'yes' | 'no' | 'unknown' | 'skipped';
  reason: string;
  /** The pacts between this version and those in the environment. */
  pacts: MatrixRow[];
}

interface MatrixRow {
  consumer: { name: string; version?: string };
  provider: { name: string; version?: string };
  verification: 'passed' | 'failed' | 'missing';
  /** Where the broker shows the verification's result. */
  url?: string;
}

type Answer = Omit<Deployability, keyof Deployment>;

const ANSWERS = new Map<unknown, Answer['answer']>().set(true, 'yes').set(false, 'no');
const VERIFICATIONS = new Map<unknown, MatrixRow['verification']>().set(true, 'passed').set(false, 'failed');

export async function canIDeploy(
  settings: Settings<typeof canIDeployOptions>,
  host: Host,
  signal?: AbortSignal,
): Promise<Deployability> {
  const cli = openCli(requireBroker(settings, host.env), host, signal);
  const revision = await revisionOf(settings, host);
  const deployment = deploymentOf(settings, revision);

  async function ask(): Promise<Answer> {
    const { pacticipant, version, environment } = deployment;
    const { retryWhileUnknown: retries = 0, retryInterval } = settings;
    // Pact's command reads the selector only as these four words in this order. Otherwise it asks about another version.
    const selector = ['--pacticipant', pacticipant, '--version', version];
    const polling = retries > 0 ? [`--retry-while-unknown=${retries}`, `--retry-interval=${retryInterval}`] : [];
    try {
      const line = ['can-i-deploy', ...selector, '--to-environment', environment, ...polling];
      return readMatrix((await cli(line, { waitsMs: retries * retryInterval * 1000 })).at(-1));
    } catch (error) {
      return { answer: 'unknown', reason: brokerFailure(error), pacts: [] };
    }
  }

  const declared = await declaredBreak(settings, revision, host);
  const reason = `A breaking change is declared by ${declared}, so the Pact Broker was not asked`;
  const answer: Answer = declared ? { answer: 'skipped', reason, pacts: [] } : await ask();
  const outcome = { ...deployment, ...answer };
  show(outcome, host);
  return outcome;
}

function readMatrix(matrix: JsonObject | undefined): Answer {
  const deployable = valueAt(matrix, ['summary', 'deployable']);
  return {
    answer: ANSWERS.get(deployable) ?? 'unknown',
    reason: textAt(matrix, 'summary.reason') ?? 'The Pact Broker gave no reason',
    pacts: listAt(matrix, 'matrix').map((row) => {
      const party = (role: string): MatrixRow['consumer'] => ({
        name: textAt(row, `${role}.name`) ?? '',
        version: textAt(row, `${role}.version.number`),
      });
      return {
        consumer: party('consumer'),
        provider: party('provider'),
        verification: VERIFICATIONS.get(valueAt(row, ['verificationResult', 'success'])) ?? 'missing',
        url: textAt(row, 'verificationResult._links.self.href'),
      };
    }),
  };
}

function show({ pacticipant, version, environment, answer, reason, pacts }: Deployability, host: Host): void {
  const { green, red, yellow, dim } = colorsFor(host, host.out);
  const marks = { passed: green('✓'), failed: red('✗'), missing: yellow('?') };
  const named = (party: MatrixRow['consumer']): string => `${party.name} ${party.version ?? '(no version)'}`;
  const rows = pacts.map(({ consumer, provider, verification, url }) => {
    const what = `${named(consumer)} → ${named(provider)}: ${verification === 'missing' ? 'not verified' : verification}`;
    return `${marks[verification]} ${printable(what)}${verification === 'failed' && url ? dim(`  ${printable(url)}`) : ''}`;
  });
  const [what, where] = [printable(`${pacticipant} ${version}`), printable(environment)];
  const verdict = {
    yes: green(`Yes: ${what} can be deployed to ${where}.${pacts.length > 0 ? '' : ' No pact concerns it there.'}`),
    no: red(`No: ${what} cannot be deployed to ${where}.`),
    unknown: red(`Unknown, so no: ${what} cannot be deployed to ${where}.`),
    skipped: yellow(`can-i-deploy was skipped: ${what} may break others in ${where}.`),
  };
  for (const line of [...rows, ...reason.split('\n').map(printable), verdict[answer]]) host.out.write(`${line}\n`);
}
