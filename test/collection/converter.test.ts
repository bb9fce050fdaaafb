import Module, { createRequire } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';

test("loading the converter changes neither Node's require nor its cache of the converter", async () => {
  const original = Object.getOwnPropertyDescriptor(Module.prototype, 'require');
  Object.defineProperty(Module.prototype, 'require', { ...original, writable: false });
  onTestFinished(() => void Object.defineProperty(Module.prototype, 'require', original));
  vi.resetModules();
  const { convert } = await import('../../src/collection/build/converter.js');

  const spec = { openapi: '3.0.3', info: { title: 'A', version: '1' }, paths: { '/a': { get: { responses: {} } } } };
  const { item } = await convert(spec, {});

  const require = createRequire(import.meta.url);
  expect(item).toHaveLength(1);
  expect(require.cache[require.resolve('openapi-to-postmanv2')]).toBeUndefined();
});
