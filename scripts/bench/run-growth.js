// Ten times the operations may cost at most ten times the CPU and the memory, in a run and in its reports.
import { withCatalogue } from './catalogue.js';
import { WAYBILL, factor, measure, megabytes, seconds } from './measure.js';

const REPORTERS = 'cli,json,junit,html';

export default async ({ quick, dir }) => {
  const measured = (folders) =>
    withCatalogue({ dir, folders, perFolder: 20 }, async (api) => ({
      total: api.total,
      run: await api.waybill('--spec', 'openapi.json'),
      'run, 8 lanes': await api.waybill('--spec', 'openapi.json', '--concurrency', '8'),
      report: await measure(WAYBILL, ['report', 'report', '-r', REPORTERS], { cwd: dir, codes: [1] }),
    }));
  const small = await measured(quick ? 2 : 15);
  const large = await measured(quick ? 20 : 150);
  return ['run', 'run, 8 lanes', 'report'].map((work) => {
    const [cpu, memory] = ['cpu', 'memory'].map((figure) => large[work][figure] / small[work][figure]);
    const both = (sample) => `${seconds(sample[work].cpu)}, ${megabytes(sample[work].memory)}`;
    return {
      work,
      [`${small.total} operations`]: both(small),
      [`${large.total} operations`]: both(large),
      'CPU grows': factor(cpu),
      'memory grows': factor(memory),
      met: cpu <= 10 && memory <= 10,
    };
  });
};
