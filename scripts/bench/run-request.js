// The CPU that one more small request costs, with its checks and reports, beside `newman run` with no script.
import { withCatalogue } from './catalogue.js';
import { middleOf, seconds } from './measure.js';

const AT_MOST = 1.6;

const RUNNERS = {
  'bare Newman': (api, built) => api.bareNewman(built),
  waybill: (api, built) => api.waybill(built),
  'waybill, from the spec': (api) => api.waybill('--spec', 'openapi.json'),
  'waybill --sandbox': (api, built) => api.waybill(built, '--sandbox'),
};

export default async ({ quick, dir }) => {
  async function measureAll(api) {
    const built = await api.build();
    const all = Object.entries(RUNNERS).map(([name, run]) => ({ name, run, samples: [] }));
    // They take turns, so that a slow minute of the machine costs all alike.
    for (let round = 0; round < (quick ? 1 : 3); round++) {
      for (const { run, samples } of all) samples.push(await run(api, built));
    }
    const cpu = Object.fromEntries(all.map(({ name, samples }) => [name, middleOf(samples, 'cpu').cpu]));
    return { total: api.total, cpu };
  }
  const few = await withCatalogue({ dir, folders: quick ? 2 : 15, perFolder: 20 }, measureAll);
  const many = await withCatalogue({ dir, folders: quick ? 20 : 150, perFolder: 20 }, measureAll);
  const msOf = (name) => (1000 * (many.cpu[name] - few.cpu[name])) / (many.total - few.total);
  return Object.keys(RUNNERS).map((name) => {
    const times = msOf(name) / msOf('bare Newman');
    return {
      runner: name,
      [`${few.total} requests`]: seconds(few.cpu[name]),
      [`${many.total} requests`]: seconds(many.cpu[name]),
      'one more': `${msOf(name).toFixed(2)} ms`,
      'of bare Newman': `${times.toFixed(2)}×`,
      met: quick || name !== 'waybill' ? undefined : times <= AT_MOST,
    };
  });
};
