// Vitest gives a file a console of its own (runtime/console.ts). A spy on `process.stdout` does not see what that
// prints, and `onConsoleLog` does.
import { type FileRun, failureOf } from '../../../engine/index.js';
import { optionsOf } from './file.js';
import { serverOf } from './server-client.js';

const nodeConsole = console;

function isWanted(run: FileRun, text: string, stream: string): boolean {
  if (!optionsOf(run).server?.callbacks.includes('onConsoleLog')) return true;
  try {
    return serverOf().accepts('onConsoleLog', text, stream);
  } catch (thrown) {
    run.attempt.fail(failureOf({ run, attempt: run.attempt }, thrown));
    return true;
  }
}

/** Returns the function that undoes it. */
export function interceptConsole(run: FileRun): () => void {
  const { stdout, stderr } = process;
  for (const [name, stream] of Object.entries({ stdout, stderr })) {
    const original = stream.write;
    const write = (text: string, ...rest: []): boolean =>
      !isWanted(run, String(text), name) || original.call(stream, text, ...rest);
    Reflect.set(nodeConsole, `_${name}`, Object.assign(Object.create(stream), { write }));
  }
  return () => void Object.assign(nodeConsole, { _stdout: stdout, _stderr: stderr });
}
