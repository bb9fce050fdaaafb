import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { main } from '../../src/cli/main.js';
import { stringifyJson } from '../../src/core/index.js';
import { V8_FLAGS } from './v8-flags.js';

export const repoRoot = join(import.meta.dirname, '../..');

// Many tests have a delete that never works, and would wait half a minute for it.
const USUAL_ENV = { PATH: process.env.PATH, NO_COLOR: '1', PACT_DO_NOT_TRACK: 'true', WAYBILL_MAX_WAIT: '150ms' };

/** A user's folder for the length of one test. `files` maps names to text, bytes or a value to write as JSON. */
export function makeProject(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'waybill-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  const read = (name) => readFileSync(path(name), 'utf8');

  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : stringifyJson(content, 2),
    );
    return path(name);
  }

  /** Runs the command line in this process, and gives `{ code, stdout, stderr, output }`. */
  async function waybill(args, env) {
    const printed = { stdout: '', stderr: '', output: '' };
    const terminal = (stream) => ({
      write(text) {
        printed[stream] += text;
        printed.output += text;
      },
    });
    const host = { cwd: dir, env: { ...USUAL_ENV, ...env }, out: terminal('stdout'), err: terminal('stderr') };
    return { code: await main(args, host), ...printed };
  }

  /** Runs a program of the repository in a child process, which the promise has as `child`. Ends as `waybill` does. */
  function node(program, args, env) {
    const child = spawn(process.execPath, [...V8_FLAGS, join(repoRoot, program), ...args], {
      cwd: dir,
      env: { ...USUAL_ENV, ...env },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const printed = { stdout: '', stderr: '', output: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        printed[stream] += text;
        printed.output += text;
      });
    }
    const ended = once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, ...printed }));
    return Object.assign(ended, { child });
  }

  /** Runs a collection file with Newman's own library, in this process. `output` has a line for each failure. */
  async function runInNewman(collection, variables) {
    const { default: newman } = await import('newman');
    const envVar = Object.entries(variables).map(([key, value]) => ({ key, value }));
    // Given a path, Newman would spend seconds on guessing the file's encoding.
    const { run } = await promisify(newman.run)({ collection: JSON.parse(read(collection)), envVar, workingDir: dir });
    const lines = run.failures.map(({ error }) => `${error.name} ${error.test ?? ''}: ${error.message}`);
    return { code: lines.length > 0 ? 1 : 0, output: lines.join('\n') };
  }

  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    dir,
    path,
    write,
    read,
    readAll: (folder) => readdirSync(path(folder)).map((name) => read(join(folder, name))),
    readNdjson: (name) =>
      read(name)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    waybill,
    /** For signals, pipes, the exit and what Node reads as it starts. */
    spawn: (args, env) => node('dist/cli.js', args, env),
    runInNewman,
    /** Newman's command line, for reporters and for what it prints. */
    newman: (args, env) => node('node_modules/newman/bin/newman.js', args, env),
  };
}

/** A `Host` that keeps what was printed. */
export function makeHost(cwd, env = {}) {
  const terminal = () => ({
    text: '',
    write(text) {
      this.text += text;
    },
  });
  return { cwd, env, out: terminal(), err: terminal() };
}
