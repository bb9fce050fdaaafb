// A script that runs once in each sandbox, before any of the collection's. It changes three private parts.

// A sandbox has one table of the callbacks that wait for `pm.sendRequest` or the cookie jar, and every script that ends
// empties it, also of the callbacks of other lanes. It need not: no answer is delivered to a script that has ended.
const KEEP_CALLBACKS = `
  pm.cookies.jar().store.timers.wrapped.clearAllEvents = () => {};
`;

// A script that is aborted gives no result, because of the second argument of `terminate`. That would lose the variables
// that it has set, and with them the record that its request has created.
const REPORT_WHEN_ABORTED = `
  Object.defineProperty(Object.getPrototypeOf(pm.cookies.jar().store), 'timers', {
    set(timers) {
      const { terminate } = timers;
      timers.terminate = (error) => terminate.call(timers, error);
      Object.defineProperty(this, 'timers', { value: timers });
    },
  });
`;

// A reply may come with a `DecodedBody` in place of its bytes. They are then made only if a script reads them.
const ACCEPT_DECODED_BODIES = `
  const { prototype } = require('postman-collection').Response;
  const { update } = prototype;
  prototype.update = function (options) {
    update.call(this, options);
    if (!options.decoded) return;
    const { text, base64, size } = options.decoded;
    let bytes;
    this.responseSize = size;
    Object.defineProperty(this, 'text', { value: () => text, writable: true, configurable: true });
    Object.defineProperty(this, 'stream', {
      enumerable: true,
      get: () => (bytes ??= base64 === undefined ? Buffer.from(text) : Buffer.from(base64, 'base64')),
      set(replaced) {
        bytes = replaced;
        delete this.text;
      },
    });
  };
`;

export const SANDBOX_PATCH = `"use sandbox2";${KEEP_CALLBACKS}${REPORT_WHEN_ABORTED}${ACCEPT_DECODED_BODIES}`;
