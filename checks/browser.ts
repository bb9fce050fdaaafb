import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error('This check needs Chromium on the PATH. On Debian: apt-get install chromium');
  return found;
}

/**
 * A page in Chromium for the length of one test. `options` are those of Playwright's `newPage`.
 * `requests` gathers every URL that it asks for, and `complaints` its errors and dialogs.
 */
export async function openPage(options = {}) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-background-networking'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage(options);
  const requests = [];
  const complaints = [];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('dialog', (dialog) => complaints.push(dialog.message()) && dialog.dismiss());
  return { page, requests, complaints };
}
