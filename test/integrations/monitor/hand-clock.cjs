// Loaded into a monitor with a deadline of one hour: SIGUSR2 makes that hour pass, however busy the machine is.
const HOUR_MS = 3_600_000;
const { setTimeout } = globalThis;
let onDeadline;

globalThis.setTimeout = (callback, ms, ...rest) => {
  if (ms === HOUR_MS) onDeadline = callback;
  return setTimeout(callback, ms, ...rest);
};

process.on('SIGUSR2', () => {
  onDeadline();
  console.error('An hour has passed');
});
