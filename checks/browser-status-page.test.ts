// Needs a build. With SCREENSHOTS=DIR it leaves pictures of the page there.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toLine } from '../src/integrations/monitor/store.js';
import { withoutResults } from '../src/integrations/monitor/summary.js';
import { failure, printed, runRecord, setUp } from '../test/integrations/monitor/support.js';
import { openPage } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>';

/** A day and a bit, with a slow and failing hour and a run that had no spec. */
function earlierRun(number) {
  const isSlow = number >= 60 && number < 64;
  const medianMs = 40 + ((number * 7) % 13) + (isSlow ? 90 : 0);
  const startedAt = Date.now() - (100 - number) * 16 * 60_000;
  if (number === 80) {
    const problem = { code: 'download-failed', message: `${'long/'.repeat(30)}api.json: The server answered 502.` };
    return runRecord(number, { ...withoutResults(problem), startedAt });
  }
  const failures = isSlow ? [failure('Pets › List pets', '$[0].price: expected a number, got null')] : [];
  return runRecord(number, { startedAt, failures, latency: { medianMs, p95Ms: medianMs * 2 + ((number * 5) % 31) } });
}

test('the status page shows the history and the live run, in both themes and on a phone', async () => {
  const { project, monitor } = await setUp(() => ({ json: { n: MARKUP } }));
  project.write('out/history.ndjson', Array.from({ length: 99 }, (_, at) => toLine(earlierRun(at + 1))).join(''));
  const running = monitor('--every 16m --port 0');
  const [url] = await Promise.all([printed(running, /http:\/\/127\.0\.0\.1:\d+/), printed(running, /Next run/)]);
  const { page, requests, complaints } = await openPage();
  await page.goto(url);

  expect(await page.title()).toBe('Failing · Test API');
  expect(await page.locator('dd').last().innerText()).toBe('94%');
  expect(await page.locator('.strip .failed').count()).toBe(6);
  expect(await page.locator('h3').allInnerTexts()).toEqual([
    'Run 100: 1 of 1 test failing',
    'Run 80: no test finished',
    'Runs 60–63: 1 of 4 tests failing',
  ]);
  expect(await page.locator('li').first().innerText()).toContain(MARKUP);
  expect(await page.locator('img').count()).toBe(0);

  const backgrounds = new Set();
  for (const [colorScheme, width] of [
    ['light', 1100],
    ['dark', 360],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect((await page.locator('path.median').first().boundingBox()).width).toBeGreaterThan(width / 2);
    const { SCREENSHOTS } = process.env;
    if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `status-${colorScheme}.png`), fullPage: true });
  }
  expect(backgrounds.size).toBe(2);
  expect(new Set(requests)).toEqual(new Set([`${url}/`]));
  expect(complaints).toEqual([]);
});

test('before its first run, the page says so', async () => {
  const { monitor } = await setUp(() => ({}));
  const url = await printed(monitor('--cron @yearly --timezone UTC --port 0'), /http:\/\/127\.0\.0\.1:\d+/);
  const { page } = await openPage();
  await page.goto(url);
  expect(await page.locator('.verdict').innerText()).toMatch(/Waiting for the first run\s+Next run: \d+-01-01 00:00/);
  expect(await page.locator('main').innerText()).not.toMatch(/NaN|undefined|%/);
});
