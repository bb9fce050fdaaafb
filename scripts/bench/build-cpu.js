// The CPU time of `waybill build` beside Portman's, on four real specs.
import { PORTMAN, WAYBILL, factor, measure, median, seconds } from './measure.js';
import { directorySpec, githubSpec } from './specs.js';

const MUST_REACH = 9;

export default async function buildCpu({ quick, dir }) {
  const specs = {
    Asana: directorySpec('asana.com'),
    Gitea: directorySpec('gitea.io'),
    ...(!quick && { Box: directorySpec('box.com'), GitHub: githubSpec() }),
  };
  const run = (program, args) => median(quick ? 1 : 3, 'cpu', () => measure(program, args, { cwd: dir }));
  const rows = [];
  let product = 1;
  for (const [name, spec] of Object.entries(specs)) {
    const ours = await run(WAYBILL, ['build', '--spec', spec, '--out', 'ours.json']);
    const theirs = await run(PORTMAN, ['--local', spec, '--ignoreCircularRefs', '--output', 'theirs.json']);
    product *= theirs.cpu / ours.cpu;
    rows.push({
      spec: name,
      'Portman CPU': seconds(theirs.cpu),
      'waybill CPU': seconds(ours.cpu),
      less: factor(theirs.cpu / ours.cpu),
      'Portman wall': seconds(theirs.wall),
      'waybill wall': seconds(ours.wall),
    });
  }
  const mean = product ** (1 / rows.length);
  return [...rows, { spec: 'Geometric mean', less: factor(mean), met: mean >= MUST_REACH }];
}
