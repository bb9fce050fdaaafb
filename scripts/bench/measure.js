import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

export const root = join(import.meta.dirname, '../..');
export const WAYBILL = join(root, 'dist/cli.js');
export const NEWMAN = join(root, 'node_modules/newman/bin/newman.js');
export const PORTMAN = join(root, 'node_modules/@apideck/portman/dist/index.js');

const REPORT_USAGE = new URL('report-usage.js', import.meta.url).href;

/**
 * Runs a Node program to its end. `cpu` (user and system) and `wall` are in seconds and `memory` is the peak in MB, all
 * for the whole process: start-up and threads included. Throws unless it exits with one of `codes`.
 */
export async function measure(program, args, { cwd, env, codes = [0] } = {}) {
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_USAGE, program, ...args], {
    cwd,
    env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const [[code], stdout, stderr, usage] = await Promise.all([once(child, 'close'), ...child.stdio.slice(1).map(text)]);
  const wall = (performance.now() - start) / 1000;
  const output = stdout + stderr;
  if (!codes.includes(code)) throw new Error(`${program} ended with ${code}:\n${output.slice(-2000)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  return { cpu: (userCPUTime + systemCPUTime) / 1e6, wall, memory: maxRSS / 1024, code, output };
}

/** Of several measurements, the one in the middle by `figure`. */
export async function median(times, figure, measureOnce) {
  const all = [];
  while (all.length < times) all.push(await measureOnce());
  return middleOf(all, figure);
}

export function middleOf(samples, figure) {
  return samples.toSorted((one, other) => one[figure] - other[figure])[Math.floor(samples.length / 2)];
}

export const seconds = (value) => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const megabytes = (value) => `${value.toFixed(value < 10 ? 1 : 0)} MB`;
export const factor = (value) => `${value.toFixed(1)}×`;
