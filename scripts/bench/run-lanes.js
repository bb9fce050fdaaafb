// Many slow requests: from the spec to the reports in 16 lanes, beside `newman run` of Portman's finished collection.
import { withCatalogue } from './catalogue.js';
import { factor, median, seconds } from './measure.js';

export default ({ quick, dir }) =>
  withCatalogue({ dir, folders: quick ? 16 : 50, perFolder: quick ? 10 : 20, delayMs: 100 }, async (api) => {
    const theirs = await api.newman();
    const args = ['--spec', 'openapi.json', '--concurrency', '16', '-r', 'cli,junit'];
    const ours = await median(quick ? 1 : 3, 'wall', () => api.waybill(...args));
    const sooner = theirs.wall / ours.wall;
    return [
      {
        work: `${api.total} GETs at 100 ms, 16 lanes`,
        'Newman, wall': seconds(theirs.wall),
        'waybill, wall': seconds(ours.wall),
        'waybill, CPU': seconds(ours.cpu),
        sooner: factor(sooner),
        // In a short run, starting up takes most of the time.
        met: quick ? undefined : sooner >= 12,
      },
    ];
  });
