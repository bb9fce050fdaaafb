import { defineConfig } from 'tsdown';

// An import of a folder's index.ts must bring in only the files that are used, and only their packages.
const treeshake = { moduleSideEffects: false };

// core/index.ts leads to Node's modules too. They are left out, since no code for a browser or the sandbox calls them.
const FOR_BROWSERS = { alwaysBundle: [/^(?!node:)/], neverBundle: [/^node:/], onlyBundle: false };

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
    treeshake,
    logLevel: 'warn',
  },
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
    deps: { ...FOR_BROWSERS, alwaysBundle: ['picocolors'] },
    treeshake,
    minify: true,
    dts: false,
    logLevel: 'warn',
  },
]);
