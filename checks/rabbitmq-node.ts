import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PASSWORD, USER } from '../test/support/rabbitmq.js';

// Debian's /usr/sbin/rabbitmq-server changes to the system's own user and folders, and this one does not.
const SERVER = process.env.RABBITMQ_SERVER ?? '/usr/lib/rabbitmq/bin/rabbitmq-server';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A RabbitMQ node of its own, with the management plugin, on loopback and with its data in a temporary folder. */
export async function startRabbitmq() {
  if (!existsSync(SERVER)) throw new Error(`There is no ${SERVER}: run "apt-get install rabbitmq-server".`);
  const dir = mkdtempSync(join(tmpdir(), 'waybill-rabbitmq-'));
  const [amqp, management, distribution, epmd] = await freePorts(4);
  const write = (name, ...lines) => (writeFileSync(join(dir, name), `${lines.join('\n')}\n`), join(dir, name));
  const env = {
    PATH: process.env.PATH,
    HOME: dir,
    LANG: 'C.UTF-8',
    ERL_EPMD_PORT: String(epmd),
    RABBITMQ_NODENAME: 'waybill@localhost',
    RABBITMQ_DIST_PORT: String(distribution),
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      '-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +S 1 +sbwt none +sbwtdcpu none +sbwtdio none',
    RABBITMQ_MNESIA_BASE: join(dir, 'data'),
    RABBITMQ_LOG_BASE: dir,
    RABBITMQ_LOGS: '-',
    RABBITMQ_CONF_ENV_FILE: join(dir, 'none.conf'),
    RABBITMQ_ADVANCED_CONFIG_FILE: join(dir, 'none.config'),
    RABBITMQ_ENABLED_PLUGINS_FILE: write('plugins', '[rabbitmq_management].'),
    RABBITMQ_CONFIG_FILE: write(
      'rabbitmq.conf',
      `listeners.tcp.1 = 127.0.0.1:${amqp}`,
      'management.tcp.ip = 127.0.0.1',
      `management.tcp.port = ${management}`,
      `default_user = ${USER}`,
      `default_pass = ${PASSWORD}`,
    ),
  };

  // Left to itself, Erlang starts a port mapper that listens everywhere and outlives the node.
  const mapper = spawn('epmd', ['-address', '127.0.0.1', '-port', String(epmd)], { env, stdio: 'ignore' });
  const server = spawn(SERVER, [], { env, cwd: dir, detached: true });
  const closed = Promise.all([once(mapper, 'close'), once(server, 'close')]);
  function kill() {
    process.off('exit', kill);
    mapper.kill('SIGKILL');
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
  }
  process.on('exit', kill);
  async function stop() {
    kill();
    await closed;
    rmSync(dir, { recursive: true, force: true });
  }

  let log = '';
  const isUp = await new Promise((resolve) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => (log += text).includes('Server startup complete') && resolve(true));
    }
    server.on('exit', () => resolve(false));
  });
  if (!isUp) {
    await stop();
    throw new Error(`RabbitMQ did not start:\n${log}`);
  }

  const login = `${USER}:${encodeURIComponent(PASSWORD)}`;
  return {
    amqpUrl: `amqp://${login}@127.0.0.1:${amqp}`,
    url: `http://${login}@127.0.0.1:${management}`,
    stop,
  };
}
