import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { curlLine } from '../../src/report/formats/curl.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const request = (more) => ({ method: 'POST', url: 'http://127.0.0.1:9/a', headers: [], bytes: 1, ...more });

describe.skipIf(spawnSync('bash', ['-c', 'curl --version']).status !== 0)('run in a shell', () => {
  async function repeat({ path = '/a', ...more }, files) {
    const server = await startServer(() => ({}));
    const line = curlLine(request({ url: server.url + path, ...more }));
    await promisify(execFile)('bash', ['-c', line], { cwd: makeProject(files).dir, env: { PATH: process.env.PATH } });
    return server.seen[0];
  }

  it('sends the same request', async () => {
    const [path, body] = ['/a?f[x]=1&y={z}', "@it's\n$HOME `id` é"];
    const headers = [
      ['X-Note', `"a" 'b' ***`],
      ['X-Empty', ''],
    ];
    const seen = await repeat({ method: 'PUT', path, headers, body });
    expect(seen).toMatchObject({ method: 'PUT', url: path, body, headers: { 'x-note': `"a" 'b' ***`, 'x-empty': '' } });
  });

  it('sends a form with its file', async () => {
    const part = (rest) => `--B\r\nContent-Disposition: form-data; name=${rest}\r\n`;
    const body = `${part('"note"\r\n\r\n@me')}${part('"photo"; filename="a,b.txt"\r\n\r\n')}--B--\r\n`;
    const seen = await repeat(
      { headers: [['Content-Type', 'multipart/form-data; boundary=B']], body },
      { 'a,b.txt': 'pixels' },
    );
    const form = await new Response(seen.bytes, { headers: seen.headers }).formData();
    expect([form.get('note'), await form.get('photo').text()]).toEqual(['@me', 'pixels']);
  });
});

it("puts JSON on one line, and leaves out Newman's own headers", () => {
  const headers = [
    ['Host', '127.0.0.1:9'],
    ['Postman-Token', 'x'],
    ['Content-Length', '9'],
    ['Accept', 'text/csv'],
  ];
  expect(curlLine(request({ headers, body: '{\n  "a": "b  c"\n}' }))).toBe(
    `curl -X POST http://127.0.0.1:9/a -H 'Accept: text/csv' --data-raw '{"a": "b  c"}'`,
  );
});

it('does not pass off a cut body as the whole', () => {
  expect(curlLine(request({ body: '{"a', cut: true, bytes: 90_000 }))).toMatch(/--data-binary @body # .* 90000 bytes$/);
});
