import { Counter, Gauge, Registry, collectDefaultMetrics } from 'prom-client';
import { printable } from '../../../core/index.js';
import { VERDICTS } from '../../../model/index.js';
import type { RunRecord, Status } from '../types.js';

type Sample = [value: number, labels?: Record<string, string>];

export function createMetrics(status: () => Status): { registry: Registry; countRun(run: RunRecord): void } {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });

  function gauge(name: string, help: string, samples: (status: Status) => Sample[], labelNames: string[] = []): void {
    let labelSets: Record<string, string>[] = [{}];
    const metric = new Gauge({
      name: `waybill_${name}`,
      help,
      labelNames,
      registers: [],
      collect() {
        // `reset` would leave a sample of 0, which before the first run would look like a failed run.
        for (const labels of labelSets) this.remove(labels);
        labelSets = [];
        for (const [value, labels = {}] of samples(status())) {
          this.set(labels, value);
          labelSets.push(labels);
        }
      },
    });
    registry.registerMetric(metric);
  }

  function ofLastRun(name: string, help: string, samples: (run: RunRecord) => Sample[], labelNames?: string[]): void {
    gauge(`last_run_${name}`, help, ({ runs }) => runs.slice(-1).flatMap(samples), labelNames);
  }

  const verdicts = ({ counts }: RunRecord): Sample[] => VERDICTS.map((verdict) => [counts[verdict], { verdict }]);
  const failing = ({ failures }: RunRecord): Sample[] => failures.map(({ title }) => [1, { test: printable(title) }]);
  const latencies = ({ latency }: RunRecord): Sample[] =>
    latency
      ? [
          [latency.medianMs / 1000, { statistic: 'median' }],
          [latency.p95Ms / 1000, { statistic: 'p95' }],
        ]
      : [];

  ofLastRun('success', 'Whether the last run passed', ({ passed }) => [[Number(passed)]]);
  ofLastRun('timestamp_seconds', 'When the last run began', ({ startedAt }) => [[startedAt / 1000]]);
  ofLastRun('duration_seconds', 'How long the last run took', ({ durationMs }) => [[durationMs / 1000]]);
  ofLastRun('tests', 'The tests of the last run', verdicts, ['verdict']);
  ofLastRun('failing_test', 'The first failing tests of the last run', failing, ['test']);
  ofLastRun('latency_seconds', 'The time to a reply in the last run', latencies, ['statistic']);
  ofLastRun('leftovers', 'The changes that the last run could not undo', ({ leftovers }) => [[leftovers]]);
  gauge('undelivered_runs', 'The runs that wait for a reporter', ({ undeliveredRuns }) => [[undeliveredRuns]]);
  gauge('unsent_alerts', 'The alerts that wait for the webhook', ({ unsentAlerts }) => [[unsentAlerts]]);

  const help = 'The runs since the monitor started';
  const total = new Counter({ name: 'waybill_runs_total', help, labelNames: ['result'], registers: [registry] });
  for (const result of ['passed', 'failed']) total.inc({ result }, 0);
  return { registry, countRun: ({ passed }) => total.inc({ result: passed ? 'passed' : 'failed' }) };
}
