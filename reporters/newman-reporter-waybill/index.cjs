const { createRequire } = require('node:module');
const { join } = require('node:path');

const ENTRY = 'waybill/newman-reporter';

/** Beside an installed waybill, or inside waybill's own repository, where the package finds itself by its name. */
function loadWaybill() {
  try {
    return require(ENTRY);
  } catch (error) {
    if (error.code !== 'MODULE_NOT_FOUND') throw error;
    return createRequire(join(__dirname, '../../package.json'))(ENTRY);
  }
}

async function report(newman) {
  const host = { cwd: process.cwd(), env: process.env, out: process.stdout, err: process.stderr };
  return loadWaybill().reportNewmanRun(newman, host);
}

// Newman only warns about a reporter that throws, and would end green with nothing delivered.
module.exports = function WaybillReporter(emitter, options, run) {
  report({ emitter, options, run, argv: process.argv })
    .catch((error) => {
      const hint = error.code === 'MODULE_NOT_FOUND' ? ' Install waybill beside newman-reporter-waybill.' : '';
      process.stderr.write(`waybill: ${error.message.split('\n')[0]}.${hint}\n`);
      return 3;
    })
    .then((code) => {
      // Newman sets an exit code of its own when its run ends, which may be later.
      if (code !== undefined) process.once('exit', () => (process.exitCode = code));
    });
};
