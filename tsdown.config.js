import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { defineConfig } from 'tsdown';
import { leaveOut } from './scripts/bundle/converter.js';
import { licenses } from './scripts/bundle/licenses.js';
import { precompile } from './scripts/bundle/templates.js';

const { resolve } = createRequire(import.meta.url);

// An import of a folder's index.ts must bring in only the files that are used, and only their packages.
const treeshake = { moduleSideEffects: false };

// core/index.ts leads to Node's modules too. They are left out, since no code for a browser or the sandbox calls them.
const FOR_BROWSERS = { alwaysBundle: [/^(?!node:)/], neverBundle: [/^node:/], onlyBundle: false };
// The same goes for the code there that reads `import.meta`.
const NO_IMPORT_META = { emptyImportMeta: false };

// Few commands need these, and they bring in packages and modules of their own.
const LOADED_LAZILY = /src[/\\]openapi[/\\](overlay|documents[/\\]git)[/\\]/;

/** A chunk takes in all that its files import, so the indexes stay out: they lead to code that is loaded lazily. */
function chunk(name, ...paths) {
  const starts = paths.map((path) => join(import.meta.dirname, 'src', path));
  const isCode = (id) => basename(id) !== 'index.ts' && !id.endsWith('.d.ts') && !LOADED_LAZILY.test(id);
  return { name, test: (id) => isCode(id) && starts.some((start) => id.startsWith(start)) };
}

// Node takes nearly a millisecond for each file, so what most commands need is joined. The order is that of the stages.
const CHUNKS = [
  chunk('base', 'core/', 'schema/', 'secrets/', 'model/', 'auth/', 'config/'),
  chunk('planning', 'openapi/', 'plan/'),
  chunk('building', 'overrides/', 'collection/build/', 'app/suites/prepare.ts', 'app/suites/inputs.ts'),
];

/** Runs inside Postman's sandbox, which can load no package: everything is bundled in. */
function sandboxBundle(name, entry) {
  return {
    name,
    entry: { [name]: entry },
    outDir: 'dist/sandbox',
    format: 'iife',
    globalName: name,
    outputOptions: {
      entryFileNames: '[name].js',
      // @cfworker/json-schema makes a URL as it loads, for the `$ref`s that we follow ourselves. The sandbox has no URL.
      intro: 'const URL = class {};',
    },
    platform: 'browser',
    target: 'es2020',
    treeshake,
    deps: FOR_BROWSERS,
    checks: NO_IMPORT_META,
    minify: true,
    dts: false,
    logLevel: 'warn',
  };
}

/** One file in place of a package's hundreds. It is loaded with `require`, when a build first needs it. */
function requiredBundle(name, entry, plugin) {
  return {
    name,
    entry: { [name]: entry },
    format: 'cjs',
    checks: { legacyCjs: false },
    plugins: [plugin, licenses(name)],
    deps: { onlyBundle: false },
    minify: true,
    dts: false,
    logLevel: 'warn',
  };
}

export default defineConfig([
  {
    entry: {
      index: 'src/index.ts',
      cli: 'src/cli/bin.ts',
      'portman-child': 'src/cli/portman-child.ts',
      'pact-child': 'src/cli/pact-child.ts',
      'newman-reporter': 'src/app/newman-reporter.ts',
      'lane-thread': 'src/run/schedule/lane-thread.ts',
      'monitor-worker': 'src/integrations/monitor/worker.ts',
    },
    fixedExtension: false,
    // Each package under devDependencies is bundled in: Node takes longer to find and load its files than to run them.
    deps: { onlyBundle: false },
    plugins: [licenses('waybill')],
    // jsonc-parser's `main` hides its `require` calls from a bundler.
    inputOptions: { resolve: { mainFields: ['module', 'main'] } },
    // write-file-atomic reads `__filename`.
    shims: true,
    alias: { 'string-width': resolve('./scripts/bundle/string-width.js') },
    outputOptions: { codeSplitting: { groups: CHUNKS } },
    treeshake,
    logLevel: 'warn',
  },
  requiredBundle('converter', resolve('openapi-to-postmanv2'), leaveOut()),
  requiredBundle('templates', 'src/collection/build/templates', precompile()),
  sandboxBundle('runtime', 'src/runtime/postman.ts'),
  sandboxBundle('rabbitmq', 'src/runtime/rabbitmq/index.ts'),
  {
    // Runs in the browser, as part of each HTML report. The style sheets of both pages are copied beside it.
    name: 'html',
    entry: { page: 'src/report/formats/html/page/main.ts' },
    outDir: 'dist/html',
    copy: ['src/report/page-kit/*.css', 'src/report/formats/html/styles/*.css', 'src/integrations/monitor/page/*.css'],
    format: 'iife',
    outputOptions: { entryFileNames: '[name].js' },
    platform: 'browser',
    target: 'es2023',
    // Packages that an index.ts leads to stay external and are dropped as unused.
    // Only picocolors is bundled, because core/terminal.ts calls it as it loads.
    deps: { neverBundle: [/^(?!picocolors$)[@a-z][^:]+$|^node:/], onlyBundle: false },
    checks: NO_IMPORT_META,
    treeshake,
    minify: true,
    dts: false,
    logLevel: 'warn',
  },
]);
