import { defineConfig } from 'tsdown';

export default defineConfig([
  {
    entry: {
      index: 'src/index.ts',
      cli: 'src/cli/main.ts',
      'portman-child': 'src/cli/portman-child.ts',
      'pact-child': 'src/cli/pact-child.ts',
      'newman-reporter': 'src/library/newman-reporter.ts',
      'lane-thread': 'src/run/thread.ts',
      'monitor-worker': 'src/monitor/worker.ts',
    },
    fixedExtension: false,
    logLevel: 'warn',
  },
  {
    // Runs inside Postman's sandbox, which can load no package: everything is bundled in.
    name: 'sandbox',
    entry: { runtime: 'src/sandbox/runtime.ts' },
    outDir: 'dist/sandbox',
    format: 'iife',
    globalName: 'runtime',
    outputOptions: {
      entryFileNames: '[name].js',
      // @cfworker/json-schema makes a URL as it loads, for the `$ref`s that we follow ourselves. The sandbox has no URL.
      intro: 'const URL = class {};',
    },
    platform: 'browser',
    target: 'es2020',
    deps: { alwaysBundle: [/./], onlyBundle: false },
    minify: true,
    dts: false,
    logLevel: 'warn',
  },
  {
    // Runs in the browser, as part of each HTML report.
    name: 'html',
    entry: { page: 'src/report/html/page/main.ts' },
    outDir: 'dist/html',
    copy: 'src/report/html/styles/*.css',
    format: 'iife',
    outputOptions: { entryFileNames: '[name].js' },
    platform: 'browser',
    target: 'es2023',
    deps: { alwaysBundle: [/./], onlyBundle: false },
    // The page shares a few words with the terminal, and must not carry the packages that those files load.
    treeshake: { moduleSideEffects: false },
    minify: true,
    dts: false,
    logLevel: 'warn',
  },
]);
