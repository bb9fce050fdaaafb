// Needs a build. With SCREENSHOTS=DIR it leaves pictures of the report there.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { ACCOUNT } from '../examples/sample-api/market.js';
import { startSampleApi } from '../examples/sample-api/server.js';
import { hostileJournal, largeJournal } from '../test/report/html/samples.js';
import { accessTest, hole } from '../test/support/access.js';
import { STARTED_AT, failed, journalOf, passed, report, unanswered, wrongId } from '../test/support/journal.js';
import { makeProject, repoRoot } from '../test/support/project.js';
import { openPage } from './browser.js';

const DESK = { width: 1280, height: 800 };
const PHONE = { width: 360, height: 740 };
const VIEWS = ['Overview', 'Tests', 'Timing', 'Coverage'];

/** Opens a project's report. When the test ends, the page must have asked for nothing and complained of nothing. */
async function open(project, options) {
  const url = pathToFileURL(project.path('out/index.html')).href;
  const { page, requests, complaints } = await openPage({ viewport: DESK, ...options });
  onTestFinished(() => {
    expect(new Set(requests)).toEqual(new Set([url]));
    expect(complaints).toEqual([]);
  });
  await page.goto(url);
  const texts = (selector) => page.locator(selector).allTextContents();
  return {
    page,
    project,
    texts,
    sees: (selector) => expect.poll(() => texts(selector), { timeout: 30_000 }),
    press: async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    },
    async goTo(view) {
      await page.locator('nav a', { hasText: view }).click();
      await page.locator('nav [aria-current=true]', { hasText: view }).waitFor();
      if (view === 'Tests') await page.locator('.detail > *').waitFor({ state: 'attached' });
    },
  };
}

async function openJournal(journal, options) {
  const project = makeProject();
  expect((await report(project, ['html'], journal)).undelivered).toEqual([]);
  return open(project, options);
}

async function openSampleRun({ drift, code }, options) {
  const [project, api] = [makeProject(), await startSampleApi({ drift })];
  onTestFinished(api.stop);
  const inputs = [
    '--spec',
    join(repoRoot, 'examples/sample-api/openapi.yaml'),
    '--overrides',
    join(repoRoot, 'overrides/sample.yaml'),
  ];
  const target = ['--base-url', api.url, '--env-var', `password=${ACCOUNT.password}`];
  const ran = await project.waybill([
    'run',
    ...inputs,
    ...target,
    ...'-r html --report-dir out --concurrency 2'.split(' '),
  ]);
  expect(ran.code, ran.output).toBe(code);
  return open(project, options);
}

/** Each view at a desk and on a phone: nothing may stick out sideways, or show a value that was never there. */
async function lookAround({ page, goTo, texts }, name) {
  for (const [look, colorScheme, viewport] of [
    ['phone', 'light', PHONE],
    ['dark', 'dark', DESK],
    ['light', 'light', DESK],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    for (const view of await texts('nav a')) {
      await goTo(view);
      const overflows = await page
        .locator('html, main, .detail')
        .evaluateAll((all) => all.map((it) => it.scrollWidth - it.clientWidth));
      expect(Math.max(...overflows), `${view}, ${look}`).toBe(0);
      expect((await texts('.app')).join()).not.toMatch(/undefined|NaN|\[object/);
      const { SCREENSHOTS } = process.env;
      if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${look}-${view.toLowerCase()}.png`) });
    }
  }
}

test('a passing run is green, with its coverage and its lanes', async () => {
  const shown = await openSampleRun({ drift: false, code: 0 });
  const { page, sees, goTo } = shown;
  await sees('.top.passed h1').toEqual([expect.stringMatching(/^\d+ passed, 2 skipped$/)]);
  await goTo('Coverage');
  expect(await page.locator('.meter strong').first().textContent()).toBe('100%');
  await goTo('Timing');
  await sees('.timeline p').toEqual(['Lane 1', 'Lane 2']);
  await page
    .locator('.lane')
    .first()
    .click({ position: { x: 2, y: 10 } });
  await sees('.detail h2').toEqual(['Log in']);
  expect(await page.locator('.detail').textContent()).toContain('"password": "***"');
  await lookAround(shown, 'passing');
});

test('a drifted run leads from the cause to the marked reply, the curl line and the step that made a value', async () => {
  const shown = await openSampleRun({ drift: true, code: 1 }, { permissions: ['clipboard-read', 'clipboard-write'] });
  const { page, sees, texts, press } = shown;
  await page.locator('.top.failed').waitFor();
  await lookAround(shown, 'failing');
  await shown.goTo('Overview');
  await page.getByRole('link', { name: '$.price: expected a number, got null' }).click();
  await sees('.detail h2').toEqual(['Read a product']);
  await sees('.callout').toEqual(['Drift. The provider broke the contract.']);
  await sees('.marked > *').toEqual(['"price": null,', 'expected a number']);
  await sees('.finding .source').toEqual([expect.stringMatching(/openapi\.yaml:\d+$/)]);

  const [curl] = await texts('.curl pre');
  expect(curl).toMatch(/^curl http:\S+\/products\/\d+ .*Bearer \*\*\*/);
  await press('c');
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(curl);

  await page.locator('.inputs li', { hasText: 'productId' }).getByRole('link').click();
  await sees('.name > *').toEqual(['Products', 'Add a product']);
  await page.reload();
  await sees('.name > *').toEqual(['Products', 'Add a product']);
  await page.goBack();
  await sees('.detail h2').toEqual(['Read a product']);
});

test('the table of access leads from a hole to its test', async () => {
  const { page, sees, press } = await openSampleRun({ drift: true, code: 1 });
  await sees('.overview > :first-child h2').toEqual(expect.arrayContaining(['Access holes', 'Drift']));
  await press('5');
  await sees('.access thead th').toEqual(['Operation', 'reader']);
  const row = page.getByRole('table', { name: 'Access' }).getByRole('row').nth(1);
  expect(await row.getByRole('rowheader').textContent()).toBe('DELETE /orders/{orderId}');
  await row.getByRole('link', { name: 'HOLE 204' }).click();
  await sees('.detail h2').toEqual(['Cancel an order (as reader)']);
  await sees('.callout').toEqual([expect.stringContaining('let reader do what the table forbids')]);
});

test('a wide table of access has a cell for each actor, and its names stay text', async () => {
  const actors = ['<img src=x onerror=alert(1)>', 'reader', 'guest', 'auditor'];
  const allowed = { access: { isForbidden: false, status: ['200'] } };
  const shown = await openJournal(
    journalOf([
      ...Array.from({ length: 400 }, (_, n) => actors.map((actor) => accessTest(`PUT /things${n}/{id}`, actor))).flat(),
      hole('GET /pets', actors[0]),
      hole('GET /pets', 'reader', allowed, 403),
      accessTest('GET /pets', 'guest', { verdict: 'skipped', reason: 'it is unsafe', reply: undefined }),
    ]),
  );
  await lookAround(shown, 'access');
  await shown
    .sees('.access tbody tr:first-child td')
    .toEqual([
      'HOLE 200expected 403',
      'wrongly refused 403expected 200',
      'not testedexpected 403it is unsafe',
      'no test',
    ]);
  await shown.sees('.access thead th').toEqual(['Operation', ...actors]);
});

test("a step's actor is shown if its name does not say it", async () => {
  const { goTo, sees } = await openJournal(journalOf([passed('List pets', { actor: 'reader' })]));
  await sees('nav a').toEqual(VIEWS);
  await goTo('Tests');
  await sees('.facts .soft').toContain('as reader');
});

test('a cause shows its route and what the server said, and a fault of a whole list hides no other', async () => {
  const status = { side: 'provider', part: 'status', expected: '201', actual: '422' };
  const reply = { status: 422, latencyMs: 1, headers: [], body: '{"message":"No such breed"}', bytes: 27 };
  const places = [...Array.from({ length: 20 }, (_, n) => `$[${n}].id`), '$[19].age'];
  const { page, sees } = await openJournal(
    journalOf([
      failed('Add', { reply }, [status]),
      failed(
        'List',
        {},
        places.map((at) => ({ ...wrongId, at })),
      ),
    ]),
  );
  await sees('.card:has(h2:text("Needs your input")) .topic :is(.place, code)').toEqual([
    'The server said: No such breed',
    'GET /pets → 422',
  ]);
  await page.getByRole('link', { name: 'Pets › List' }).first().click();
  await sees('.finding code').toEqual(
    ['$[0].id', '$[19].age', '$[1].id'].map((at) => `${at}: expected an integer, got "x"`),
  );
});

test('hostile text stays text in every view and every test', async () => {
  const shown = await openJournal(hostileJournal());
  const { page, texts, press, goTo } = shown;
  const spelled = '</script><!--<script><img src=x onerror=alert(1)>"\'`${1}]]>\\u0000\\u001b[2J\\u202e';
  async function expectOnlyText(selector) {
    expect((await texts(selector)).join()).toContain(spelled);
    expect(await page.locator('.app :is(img, script), a:not([href^="#"]), [onerror]').count()).toBe(0);
    expect((await texts('.app, title')).join()).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  }
  await lookAround(shown, 'hostile');
  for (const view of VIEWS) await goTo(view).then(() => expectOnlyText('main'));
  await goTo('Tests');
  for (const state of ['Failed', 'Errored', 'Blocked', 'Failed, tolerated', 'Skipped']) {
    await shown.sees('.facts .pill').toEqual([state]);
    await expectOnlyText('.detail');
    await press('j');
  }
  await page.evaluate(
    (text) => (location.hash = new URLSearchParams({ q: text, folder: text, topic: text, test: text })),
    spelled,
  );
  await shown.sees('.nothing').toEqual([expect.stringContaining('no such test')]);
  await expectOnlyText('.scopes');
});

test('the policy would stop markup, a style and a request, if one ever got in', async () => {
  const project = makeProject();
  await report(project, ['html'], journalOf([passed('a')]));
  const smuggled = '<script>document.title = "ran"</script><style>a { top: 0 }</style><img src="other.png">';
  const { page, complaints } = await openPage();
  await page.goto(pathToFileURL(project.write('out/index.html', project.read('out/index.html') + smuggled)).href);
  expect(await page.title()).toBe('1 test passed · Shop');
  expect(complaints.filter((text) => text.includes('Content Security Policy'))).toHaveLength(3);
  await expect(page.evaluate(() => (document.body.innerHTML = '<b>'))).rejects.toThrow('TrustedHTML');
});

const wrong = (part, at, more) => ({ ...wrongId, part, at, ...more });
const MIXED = [
  passed('List pets', { warnings: [wrong('body', '$.id', { keys: ['id'], keyword: 'undeclared' })] }),
  unanswered('Feed a pet', 'skipped', 'It looks destructive'),
  failed('Old drift', { known: true }, [{ ...wrongId, keys: ['id'], known: true }]),
  failed(
    'Add a pet',
    {
      reply: {
        status: 202,
        latencyMs: 3,
        headers: [['content-type', 'text/json']],
        body: '{"id":9007199254740993,"owner":{},"tags":["a',
        bytes: 50_000,
        cut: true,
      },
    },
    [
      wrong('status', undefined, { expected: '201', actual: '202' }),
      wrong('media-type', undefined, { expected: 'application/json' }),
      wrong('header', 'Location', { expected: 'a value', actual: 'nothing' }),
      wrong('body', '$.id', { keys: ['id'], expected: 'a string' }),
      wrong('body', '$.owner.name', { keys: ['owner', 'name'], expected: 'a string', actual: 'nothing' }),
      wrong('body', '$.tags[900]', { keys: ['tags', 900], expected: 'a string' }),
    ],
  ),
  unanswered('Read a pet', 'blocked', 'petId was never made', { blockedBy: 'Add a pet' }),
  unanswered('Pay', 'errored', 'The connection was refused', { suite: 'Billing', probe: 'auth' }),
  passed('An order is announced', { suite: 'Billing', operation: undefined, request: undefined, reply: undefined }),
];
const mixedJournal = () =>
  journalOf(MIXED, {
    suites: [
      { name: 'Shop', operations: ['GET /pets', 'DELETE /pets'].map((key) => ({ key, statuses: ['200', '404'] })) },
      { name: 'Billing' },
    ],
    end: {
      endedAt: STARTED_AT + 900,
      leftovers: [{ suite: 'Shop', resource: 'pet', identity: { id: 2n ** 63n }, step: 'Add a pet' }],
    },
    baseline: { file: 'known.yaml', fixed: [{ suite: 'Shop', test: 'List pets', failure: 'status 500' }] },
  });

test('the overview has suites, causes, leftovers and the baseline, and coverage says why not', async () => {
  const shown = await openJournal(mixedJournal());
  await shown
    .sees('.overview > :first-child h2')
    .toEqual([
      'Suites',
      'Errored',
      'Drift',
      'Blocked',
      'Not undone',
      'Known failures',
      'No longer failing',
      'Warnings',
      'Skipped',
      'Folders',
    ]);
  expect((await shown.texts('main')).join()).toContain('Shop › pet 9223372036854775808, made by "Add a pet"');
  await lookAround(shown, 'mixed');
  await shown.sees('.operation div > p:not(.place)').toEqual([expect.stringMatching(/^Excluded: ./)]);
  await shown.sees('.operation .status:not(.missed)').toEqual(['200', '+202']);
});

test('every kind of wrong place is marked, in a cut body too', async () => {
  const { goTo, sees } = await openJournal(mixedJournal());
  await goTo('Tests');
  await sees('mark').toEqual([
    'HTTP 202',
    'content-type: text/json',
    'Location is missing',
    '"id": 9007199254740993,',
    '"name" is missing',
    '$.tags[900]',
  ]);
  await sees('.remark').toEqual([
    'The journal keeps only this much of 50,000 bytes.',
    'Not in the part that is shown:',
  ]);
});

test('failures come first, and search and filters narrow the list and survive a reload', async () => {
  const { page, goTo, sees } = await openJournal(mixedJournal());
  const lists = (...names) => sees('.row .title').toEqual(names.map((name) => expect.stringContaining(name)));
  await goTo('Tests');
  await lists('Add a pet', 'Pay', 'Read a pet', 'Old drift', 'List pets', 'Feed a pet', 'An order');
  await page.getByRole('button', { name: 'Passed' }).click();
  await page.getByRole('button', { name: 'Errored' }).click();
  await lists('Pay', 'List pets', 'An order');
  await page.getByLabel('Suite').selectOption('Billing');
  await page.getByRole('searchbox').pressSequentially('AUTH probe');
  await page.reload();
  await lists('Pay');
  expect(await page.getByRole('searchbox').inputValue()).toBe('AUTH probe');
  await page.getByRole('searchbox').fill('order');
  await sees('.content > p').toEqual(['No HTTP request was sent.']);
});

test('the keyboard reaches the search, the tests, the views, the theme and the help', async () => {
  const { page, sees, press } = await openJournal(mixedJournal());
  const focused = () => page.evaluate(() => document.activeElement.className);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await press('/', 'p', 'e', 't', 'Space', 'a', 'Enter', 'ArrowDown');
  await sees('.detail h2').toEqual(['Pay']);
  await press('j', 'Enter');
  await sees('.callout a').toEqual(['Pets › Add a pet']);
  expect(await focused()).toBe('detail');
  await press('Escape', 'Home');
  await sees('.detail h2').toEqual(['Add a pet']);
  await press('3');
  await sees('nav [aria-current=true]').toEqual(['Timing']);

  const light = await background();
  await press('t');
  const dark = await background();
  expect(dark).not.toBe(light);
  await page.reload();
  expect(await background()).toBe(dark);
  await press('t');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toBe(dark);
  await press('?');
  await page.getByRole('dialog').waitFor();
});

test('10,000 results are three causes and a short document, and a link finds the last of them', async () => {
  const shown = await openJournal(largeJournal(10_000));
  const { page, project, sees, press, goTo } = shown;
  const openedMs = await page.evaluate(() => Math.round(performance.getEntriesByType('navigation')[0].domComplete));
  const { size } = statSync(project.path('out/index.html'));
  console.log(`10,000 results: ${(size / 1e6).toFixed(1)} MB, opened in ${openedMs} ms`);
  expect(size).toBeLessThan(10e6);
  await sees('.topic .pill').toEqual(Array(3).fill('81 tests'));
  await sees('.notice').toEqual([]);
  await lookAround(shown, 'large');

  await goTo('Tests');
  await press('Escape', 'End');
  await page.reload();
  await sees('.detail h2').toEqual(['List page 9999']);
  await sees('[aria-selected=true] .title').toEqual(['Resource 199 › List page 9999']);
  expect(await page.locator('.app *').count()).toBeLessThan(1000);

  // On a phone the test takes the place of the list, which is where it was when one comes back.
  await page.setViewportSize(PHONE);
  expect(await page.locator('.list').isVisible()).toBe(false);
  await page.getByRole('link', { name: 'All tests' }).click();
  await page.getByRole('option', { name: 'List page 9998' }).click();
  await sees('.detail h2').toEqual(['List page 9998']);
  await page.getByRole('button', { name: /^Show \d+ more lines$/ }).click();
  await sees('.body .line').toHaveLength(2 + 12 * 11);
});

test.each([
  ['Nothing was tested', journalOf([])],
  ['The run did not finish', journalOf([passed('a')], { end: undefined })],
])('a run is not green if it says: %s', async (headline, journal) => {
  const shown = await openJournal(journal);
  await shown.sees('.top.warning h1').toEqual([headline]);
  await lookAround(shown, journal.end ? 'empty' : 'unfinished');
});

test('where scripts are forbidden, the verdict and the causes still show', async () => {
  const { page } = await openJournal(hostileJournal(), { javaScriptEnabled: false });
  expect(await page.locator('h1').innerText()).toMatch(/onerror.*: 3 of 5 tests did not pass$/);
  expect(await page.locator('li').first().innerText()).toMatch(/^drift, 1 test: header <\/script>/);
  expect(await page.locator('img').count()).toBe(0);
});
