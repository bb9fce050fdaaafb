import { describe, expect, test } from 'vitest';
import { ACTORS, AS_FOUND, BOOKS, OWNER, RUNNERS, SHELVES, libraryProject, startLibrary } from './library.js';

const scenario = (...steps) =>
  `scenarios:\n  - name: Story\n    steps:\n${steps.map((one) => `      - ${one}\n`).join('')}`;
const STORY = ['--folder', 'Story'];
const sentAs = (server, header = 'authorization') => server.seen.map(({ headers }) => headers[header]);
const anyone = { userOf: () => 'anyone' };

describe('credentials', () => {
  test.each(RUNNERS)('`as` on a rule holds for that operation alone, %s', async (_, run) => {
    const server = await startLibrary();
    await run(libraryProject(`${ACTORS}overrides: [{ operation: getShelf, as: reader }]`), server);
    expect(server.log.filter((line) => !line.startsWith('owner'))).toEqual(['reader GET /shelves/N 200']);
  });

  test("a step's `as: default` beats that of a rule", async () => {
    const server = await startLibrary();
    const rule = 'overrides: [{ operation: listShelfs, as: reader }]\n';
    await libraryProject(ACTORS + rule + scenario('{ operation: listShelfs, as: default }')).run(server, STORY);
    expect(server.log).toEqual(['owner GET /shelves 200']);
  });

  test('`basic` takes user:password, though the spec has no such scheme', async () => {
    const server = await startLibrary(anyone);
    const overrides = `actors: { ann: { auth: { basic: 'ann:pä:ss' } } }\n${scenario('{ operation: listShelfs, as: ann }')}`;
    await libraryProject(overrides).run(server, STORY);
    expect(sentAs(server)).toEqual([`Basic ${Buffer.from('ann:pä:ss').toString('base64')}`]);
  });

  test("a plain request gets its actor's credential", async () => {
    const server = await startLibrary();
    await libraryProject(ACTORS + scenario('{ request: { url: /me }, as: reader }')).run(server, STORY);
    expect(server.log).toEqual(['reader GET /me 204']);
  });

  test.each([
    ['--header', '', ['--header', 'X-Api-Key: key-of-the-owner']],
    ['a rule', "overrides: [{ operation: '*', headers: { X-Api-Key: '{{auth_token}}' } }]\n", []],
  ])("an actor does not get the default actor's credential from %s", async (_, rule, flags) => {
    const server = await startLibrary(anyone);
    const overrides = `actors: { guest: }\n${rule}${scenario('{ operation: listShelfs, as: guest }')}`;
    await libraryProject(overrides).run(server, [...STORY, ...flags]);
    expect([...sentAs(server), ...sentAs(server, 'x-api-key')]).toEqual([undefined, undefined]);
  });

  test.each([
    "headers: { X-Who: '{{auth_token}}' }",
    `query: { access_token: ${OWNER} }`,
    `cookies: { PHPSESSID: ${OWNER} }`,
    `cookies: { connect.sid: ${OWNER} }`,
  ])('nor one that the spec does not declare: %s', async (keys) => {
    const server = await startLibrary(anyone);
    const rule = `overrides: [{ operation: '*', ${keys} }]\n`;
    await libraryProject(`actors: { guest: }\n${rule}${scenario('{ operation: listShelfs, as: guest }')}`).run(
      server,
      STORY,
    );
    expect(JSON.stringify(server.seen.map(({ url, headers }) => [url, headers]))).toMatch(/^(?!.*owner-).*shelves/);
  });

  test('an actor gets a token in the query of one operation', async () => {
    const server = await startLibrary();
    const rule =
      'overrides: [{ operation: listShelfs, as: reader }, { operation: listShelfs, query: { page_token: p2 } }]\n';
    await libraryProject(ACTORS + rule).run(server, ['--only', 'listShelfs']);
    expect(server.seen.map(({ url }) => url)).toEqual(['/shelves?page_token=p2']);
  });

  test('an actor does not get the user of the base URL', async () => {
    const server = await startLibrary(anyone);
    const project = libraryProject(`actors: { guest: }\n${scenario('{ operation: listShelfs, as: guest }')}`);
    await project.run({ url: server.url.replace('//', '//owner:secret@') }, STORY);
    expect(sentAs(server)).toEqual([undefined]);
  });

  test('an actor gets the headers of a rule that log nobody in', async () => {
    const server = await startLibrary();
    const rule = "overrides: [{ operation: '*', headers: { X-Tenant: acme } }]\n";
    await libraryProject(ACTORS + rule + scenario('{ operation: listShelfs, as: reader }')).run(server, STORY);
    expect(sentAs(server, 'x-tenant')).toEqual(['acme']);
  });

  test("a run asks for the variable of an actor's credential", async () => {
    const project = libraryProject(`${ACTORS}overrides: [{ operation: getShelf, as: reader }]`);
    const { stderr } = await project.run(await startLibrary(), [], { auth_token: OWNER });
    expect(stderr).toMatch(/overrides\.yaml:2: .*first.*\[variable-unset\]/);
  });

  test.each([[{}], [{ first: '' }]])(
    'without its credential, an actor sends nothing in stock Newman: %j',
    async (given) => {
      const server = await startLibrary();
      const project = libraryProject(`${ACTORS}access: [{ as: reader, operation: listShelfs, expect: 401 }]`);
      await project.inNewman(server, [], { auth_token: OWNER, ...given });
      expect(server.log.filter((line) => !line.startsWith('owner'))).toEqual([]);
    },
  );

  test.each([
    [
      'an unknown actor',
      'overrides:\n  - { operation: getShelf, as: raeder }',
      /:5: There is no actor "raeder".*\n.*reader/,
    ],
    ['an unknown scheme', '  ann: { auth: { tokn: x } }', /:4: There is no security scheme "tokn".*\n.*token/],
    ['an actor named default', '  default: {}', /:4: .*must be a name other than "default"/],
  ])('%s is refused with its line', async (_, more, message) => {
    const project = libraryProject(ACTORS + more);
    expect((await project.waybill(['plan', ...project.inputs])).stderr).toMatch(message);
  });
});

describe('logins', () => {
  const LOGINS = `setup: [{ request: { method: POST, url: /login, body: { user: owner } }, capture: { auth_token: $.token } }]
actors:
  reader: { login: [{ request: { method: POST, url: /login, body: { user: reader } }, capture: { auth_token: $.token, id: $.id } }] }
  idle: { login: [{ request: { method: POST, url: /login, body: { user: idle } } }] }
`;
  const tokens = { owner: OWNER, reader: 'reader-7a20c4' };
  const guard = (_, { path, json }) => (path === '/login' ? { json: { token: tokens[json.user], id: 77 } } : undefined);

  test.each(RUNNERS)("an actor's login leaves the default actor its own token, %s", async (_, run) => {
    const server = await startLibrary({ guard });
    await run(libraryProject(`${LOGINS}overrides: [{ operation: listShelfs, as: reader }]`), server, [], {});
    expect(server.log.filter((line) => / \/shelves /.test(line))).toEqual([
      'owner POST /shelves 201',
      'reader GET /shelves 200',
    ]);
  });

  test('an actor that sends nothing does not log in', async () => {
    const server = await startLibrary({ guard });
    await libraryProject(`${LOGINS}overrides: [{ operation: listShelfs, as: reader }]`).run(server, [], {});
    expect(server.seen.flatMap(({ json }) => json?.user ?? [])).toEqual(['owner', 'reader']);
  });

  test.each(['id', 'reader.id'])('other steps see what a login has captured as {{%s}}', async (name) => {
    const server = await startLibrary({ guard });
    await libraryProject(LOGINS + scenario(`{ request: { url: '/users/{{${name}}}' }, expect: { status: 401 } }`)).run(
      server,
      STORY,
      {},
    );
    expect(server.routes().at(-1)).toBe('GET /users/77');
  });

  test('a failed login blocks the tests of its actor', async () => {
    const server = await startLibrary({ guard: (_, { path }) => (path === '/login' ? { status: 403 } : undefined) });
    const project = libraryProject(`actors: { ann: { login: [{ request: { method: POST, url: /login } }] } }
access: [{ as: ann, operation: listShelfs, expect: 401 }]`);
    await project.run(server);
    expect(project.result('GET /shelves [as ann]').verdict).toBe('blocked');
  });

  test('the default actor can fetch the token in a login', async () => {
    const mint = (user, { path }) =>
      path === '/tokens' && user === 'owner' ? { json: { t: 'reader-7a20c4' } } : undefined;
    const server = await startLibrary({ guard: mint });
    const step =
      "{ request: { method: POST, url: /tokens }, as: default, headers: { Authorization: 'Bearer {{auth_token}}' }, capture: { auth_token: $.t } }";
    const story = scenario('{ operation: listShelfs, as: reader }', '{ operation: listShelfs }');
    await libraryProject(`actors: { reader: { login: [${step}] } }\n${story}`).run(server, STORY);
    expect(server.log.slice(1)).toEqual(['reader GET /shelves 200', 'owner GET /shelves 200']);
  });

  test.each(RUNNERS)("an actor's OAuth token is its own, and is renewed after a 401, %s", async (_, run) => {
    const issued = [];
    const server = await startLibrary({
      userOf: ({ headers }) => headers.authorization?.replace('Bearer ', ''),
      guard(user, { path, headers }) {
        if (path !== '/token') return user === 'ann-1' ? { status: 401 } : undefined;
        const client = atob(headers.authorization.replace('Basic ', '')).split(':')[0];
        issued.push(client);
        return { json: { access_token: `${client}-${issued.filter((one) => one === client).length}` } };
      },
    });
    const oauth = { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } };
    const overrides =
      "actors: { ann: { auth: { token: 'ann:{{pw}}' } } }\noverrides: [{ operation: listShelfs, as: ann }]";
    const project = libraryProject(overrides, SHELVES, { securitySchemes: { token: oauth } });
    await run(project, server, [], { auth_token: 'owner:secret-one', pw: 'secret-two' });
    const users = server.log.filter((line) => / \/shelves/.test(line)).map((line) => line.split(' ')[0]);
    expect([...new Set(users)]).toEqual(['owner-1', 'ann-1', 'ann-2']);
  });
});

describe('secrets', () => {
  const SECRET = 'plum-orchard-4471';
  const WAYS = [
    ['written under auth', `actors: { ann: { auth: { token: ${SECRET} } } }`],
    ['written as a password', `variables: { who: ann }\nactors: { ann: { auth: { basic: '{{who}}:${SECRET}' } } }`],
    ['written as a header', `actors: { ann: { headers: { X-Api-Key: ${SECRET} } } }`],
    [
      'in a variable with a plain name',
      `variables: { fruit: ${SECRET} }\nactors: { ann: { auth: { basic: 'ann:{{fruit}}' } } }`,
    ],
  ];
  const USE = '\noverrides: [{ operation: listShelfs, as: ann }]';

  test.each(WAYS)('a credential %s stays out of the collection', async (_, actors) => {
    const project = libraryProject(actors + USE);
    await project.waybill(['build', ...project.inputs, '--out', 'built.json']);
    expect(project.read('built.json')).not.toContain(SECRET);
  });

  test.each([
    ['written out', '', SECRET],
    ['in a variable', `fruit: ${SECRET}`, "'{{fruit}}'"],
  ])('a header that only the spec shows to be a key is a secret: %s', async (_, variables, value) => {
    const securitySchemes = { token: { type: 'apiKey', in: 'header', name: 'X-Who' } };
    const actors = `variables: { ${variables} }\nactors: { ann: { headers: { X-Who: ${value} } } }`;
    const project = libraryProject(actors + USE, SHELVES, { securitySchemes });
    await project.waybill(['build', ...project.inputs, '--out', 'built.json']);
    expect(project.read('built.json')).not.toContain(SECRET);
  });

  test.each(WAYS)('a credential %s is masked where the server repeats it', async (_, actors) => {
    const guard = (user, { method, path }) =>
      method === 'GET' && path === '/shelves' ? { status: 500, json: { message: `no ${SECRET} here` } } : undefined;
    const project = libraryProject(actors + USE);
    const { output } = await project.run(await startLibrary({ guard }));
    expect([output, ...project.readAll('out')].join()).toMatch(/^(?!.*plum-orchard).*no \*\*\* here/s);
  });
});

describe('clean-up', () => {
  const deletes = (server) => server.log.filter((line) => line.includes('DELETE'));
  const onlyMaker =
    (refusal) =>
    (user, { method }, { maker }) =>
      method === 'DELETE' && user !== maker ? { status: refusal } : undefined;
  const onlyOwner =
    (refusal) =>
    (user, { method }) =>
      method === 'DELETE' && user !== 'owner' ? { status: refusal } : undefined;
  const TWO_MAKERS = ACTORS + scenario('{ operation: addShelf, as: editor }', '{ operation: addShelf }');
  const ONLY_STORY = ['--exclude', 'removeShelf'];

  test.each(RUNNERS)('each record is deleted by the actor that made it, %s', async (_, run) => {
    const server = await startLibrary({ guard: onlyMaker(403) });
    await run(libraryProject(TWO_MAKERS), server, ONLY_STORY);
    expect(deletes(server)).toEqual([
      'editor DELETE /shelves/N 204',
      'owner DELETE /shelves/N 204',
      'owner DELETE /shelves/N 204',
    ]);
  });

  describe.each([401, 403, 404])('after a %i to the creator', (refusal) => {
    test.each([RUNNERS[0], RUNNERS[3]])(
      'the default actor deletes the record, and the run passes %s',
      async (_, run) => {
        const server = await startLibrary({ guard: onlyOwner(refusal) });
        const project = libraryProject(
          ACTORS + scenario('{ operation: addShelf, as: editor }', '{ operation: getShelf }'),
        );
        const { code } = await run(project, server);
        expect({ code, data: server.data() }).toEqual({ code: 0, data: AS_FOUND });
      },
    );
  });

  test('a record that nobody may delete fails once, and is listed', async () => {
    const server = await startLibrary({
      guard: (_, { method }) => (method === 'DELETE' ? { status: 403 } : undefined),
    });
    const { stdout } = await libraryProject(ACTORS + scenario('{ operation: addShelf, as: editor }')).run(
      server,
      STORY,
    );
    expect(stdout).toMatch(/1 failed/);
    expect(stdout).toMatch(/Not undone\s+△ shelf \/shelves\/101/);
  });

  test("a rule's `as` on the delete holds for the clean-up", async () => {
    const guard = (user, { method }) => (method === 'DELETE' && user !== 'editor' ? { status: 403 } : undefined);
    const server = await startLibrary({ guard });
    await libraryProject(`${ACTORS}overrides: [{ operation: removeShelf, as: editor }]`, { ...SHELVES, ...BOOKS }).run(
      server,
      ['--only', 'listBooks'],
    );
    expect(deletes(server)).toEqual(['editor DELETE /shelves/N 204']);
  });

  test('`waybill cleanup` deletes as the creator too', async () => {
    let isDown = true;
    const guard = (user, request, found) =>
      isDown && request.method === 'DELETE' ? { status: 500 } : onlyMaker(403)(user, request, found);
    const server = await startLibrary({ guard });
    const project = libraryProject(ACTORS + scenario('{ operation: addShelf, as: editor }'));
    await project.run(server, STORY);
    isDown = false;
    const given = ['--auth', `token=${OWNER}`, '--env-var', 'second=editor-91bd33'];
    await project.waybill(['cleanup', 'out', ...project.inputs, '--base-url', server.url, ...given]);
    expect(server.data()).toEqual(AS_FOUND);
  });

  describe('in a scenario that captures a credential', () => {
    const become = (user) => `{ request: { url: /become/${user} }, capture: { auth_token: $.token } }`;
    const tokens = { '/become/editor': 'editor-91bd33', '/become/reader': 'reader-7a20c4' };
    const withLogin = (guard) => (user, request, found) =>
      tokens[request.path] ? { json: { token: tokens[request.path] } } : guard(user, request, found);

    test.each(RUNNERS)('each record is deleted by the user who made it, %s', async (_, run) => {
      const server = await startLibrary({ guard: withLogin(onlyMaker(403)) });
      const add = '{ operation: addShelf }';
      await run(libraryProject(scenario(add, become('editor'), add, become('reader'))), server, ONLY_STORY);
      expect(deletes(server)).toEqual([
        'editor DELETE /shelves/N 204',
        'owner DELETE /shelves/N 204',
        'owner DELETE /shelves/N 204',
      ]);
    });

    test("the run's own credential is the last that is tried", async () => {
      const server = await startLibrary({ guard: withLogin(onlyOwner(404)) });
      const steps = [become('editor'), '{ operation: addShelf }', '{ operation: getShelf }'];
      await libraryProject(scenario(...steps)).run(server, STORY);
      expect(deletes(server)).toEqual(['editor DELETE /shelves/N 404', 'owner DELETE /shelves/N 204']);
    });

    test('the latest credential is tried if the earlier one has ended', async () => {
      const guard = (user, { method }) => (method === 'DELETE' && user === 'owner' ? { status: 401 } : undefined);
      const server = await startLibrary({ guard: withLogin(guard) });
      await libraryProject(scenario('{ operation: addShelf }', become('editor'))).run(server, STORY);
      expect(server.data()).toEqual(AS_FOUND);
    });
  });
});

test('the plan shows who sends a step', async () => {
  const project = libraryProject(`${ACTORS}overrides: [{ operation: listShelfs, as: reader }]`);
  expect((await project.waybill(['plan', ...project.inputs])).stdout).toMatch(
    /GET \/shelves {2}listShelfs\n +as reader\n/,
  );
});

test('the flowchart shows who sends a step', async () => {
  const project = libraryProject(`${ACTORS}overrides: [{ operation: listShelfs, as: reader }]`);
  const { stdout } = await project.waybill(['plan', ...project.inputs, '--format', 'mermaid']);
  expect(stdout).toContain('["GET /shelves as reader"]');
});

test('scenarios beside a hand-written collection can have actors', async () => {
  const server = await startLibrary();
  const project = libraryProject(
    `actors: { reader: { auth: { bearer: reader-7a20c4 } } }\n${scenario('{ request: { url: /me }, as: reader }')}`,
  );
  const auth = { type: 'bearer', bearer: [{ key: 'token', value: OWNER }] };
  const schema = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';
  project.write('own.json', {
    info: { name: 'Own', schema },
    auth,
    item: [{ name: 'Mine', request: '{{baseUrl}}/mine' }],
  });
  await project.waybill(['run', '--collection', 'own.json', '--overrides', 'overrides.yaml', '--base-url', server.url]);
  expect(server.log).toEqual(['owner GET /mine 204', 'reader GET /me 204']);
});
