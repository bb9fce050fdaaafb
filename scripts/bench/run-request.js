// The CPU that one more small request costs, from the spec to the reports, beside `newman run` with no script.
import { withCatalogue } from './catalogue.js';
import { factor, median, seconds } from './measure.js';

const AT_MOST = 1.6;

export default async ({ quick, dir }) => {
  const middle = (measureOnce) => median(quick ? 1 : 3, 'cpu', measureOnce);
  const measured = (folders) =>
    withCatalogue({ dir, folders, perFolder: 20 }, async (api) => ({
      total: api.total,
      'bare Newman': await middle(api.bareNewman),
      waybill: await middle(() => api.waybill('--spec', 'openapi.json')),
      'waybill --sandbox': await middle(() => api.waybill('--spec', 'openapi.json', '--sandbox')),
    }));
  const few = await measured(quick ? 2 : 15);
  const many = await measured(quick ? 20 : 150);
  const msOf = (runner) => (1000 * (many[runner].cpu - few[runner].cpu)) / (many.total - few.total);
  return ['bare Newman', 'waybill', 'waybill --sandbox'].map((runner) => {
    const times = msOf(runner) / msOf('bare Newman');
    return {
      runner,
      [`${few.total} requests`]: seconds(few[runner].cpu),
      [`${many.total} requests`]: seconds(many[runner].cpu),
      'one more': `${msOf(runner).toFixed(2)} ms`,
      'of bare Newman': factor(times),
      met: quick || runner !== 'waybill' ? undefined : times <= AT_MOST,
    };
  });
};
