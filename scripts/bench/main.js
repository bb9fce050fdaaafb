// npm run bench -- [NAME...] [--quick]
// A benchmark is a file build-*.js, diff-*.js or run-*.js here. Its default export takes `{ quick, dir }`, where `dir` is
// an empty scratch folder, and returns rows: objects whose keys are the columns. A row with `met: false` fails the command.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });
const known = readdirSync(import.meta.dirname).flatMap((file) => /^((?:build|diff|run)-.+)\.js$/.exec(file)?.[1] ?? []);
const fits = (name, word) => `-${name}-`.includes(`-${word}-`);
const unknown = positionals.find((word) => !known.some((name) => fits(name, word)));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

function toTable(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value) => (typeof value === 'boolean' ? (value ? 'yes' : 'NO') : String(value ?? ''));
  const lines = [columns, columns.map(() => '---'), ...rows.map((row) => columns.map((name) => cell(row[name])))];
  const widths = columns.map((_, index) => Math.max(...lines.map((line) => line[index].length)));
  return lines.map((line) => `| ${line.map((text, index) => text.padEnd(widths[index])).join(' | ')} |`).join('\n');
}

console.log(`Node ${process.version}, ${availableParallelism()} cores${values.quick ? ', scaled down' : ''}`);
for (const name of known.filter((one) => positionals.length === 0 || positionals.some((word) => fits(one, word)))) {
  const dir = mkdtempSync(join(tmpdir(), 'waybill-bench-'));
  try {
    const { default: benchmark } = await import(`./${name}.js`);
    const rows = await benchmark({ quick: values.quick ?? false, dir });
    console.log(`\n${name}\n\n${toTable(rows)}`);
    if (rows.some(({ met }) => met === false)) process.exitCode = 1;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
