// V8's defaults suit a process that lives for long. Only the command line may change them, since the process is its own.
import { setFlagsFromString } from 'node:v8';

/** From this many tests on, it pays to optimise code sooner. */
const LONG_RUN = 1000;

export function tuneForCommand(command: string | undefined): void {
  // Replies are garbage as soon as they are judged, and by itself V8 lets the heap grow fourfold before it collects.
  if (command === 'run') setFlagsFromString('--heap-growing-percent=50');
  // A build ends before V8's optimising compiler pays off, and that compiler's threads cost a third of its CPU.
  // A run starts with a build, and gets the compiler back for its tests.
  if (command === 'build' || command === 'run') setFlagsFromString('--no-opt');
}

export function tuneForTests(total: number): void {
  setFlagsFromString('--opt');
  // A request passes through thousands of small functions. To inline all of them costs more than it saves.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
  // Later versions than Node 20's have no such flag, and would print an error.
  if (total >= LONG_RUN && process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=20000');
}
