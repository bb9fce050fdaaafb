// Many large replies in one lane. A run of a tenth of the length shows how memory grows.
import { withCatalogue } from './catalogue.js';
import { factor, megabytes, seconds } from './measure.js';

const BYTES = 200_000;

export default async ({ quick, dir }) => {
  const folders = quick ? 10 : 150;
  const measured = (count, work) => withCatalogue({ dir, folders: count, perFolder: 20, bytes: BYTES }, work);
  const waybill = (api) => api.waybill('--spec', 'openapi.json', '-r', 'cli,junit');
  const short = await measured(folders / 10, waybill);
  const [ours, theirs] = await measured(folders, async (api) => [await waybill(api), await api.newman()]);
  const row = (runner, count, { memory, wall, cpu }) => ({
    runner,
    'replies of 200 KB': count * 20,
    'peak memory': megabytes(memory),
    wall: seconds(wall),
    CPU: seconds(cpu),
  });
  const [less, sooner] = ['memory', 'wall'].map((figure) => theirs[figure] / ours[figure]);
  const isMet = less >= 4 && sooner >= 4;
  return [
    row('Newman', folders, theirs),
    {
      ...row('waybill', folders, ours),
      'less memory': factor(less),
      sooner: factor(sooner),
      met: quick ? undefined : isMet,
    },
    row('waybill', folders / 10, short),
  ];
};
