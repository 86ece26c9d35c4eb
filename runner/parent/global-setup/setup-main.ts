// The process of one global set-up. It is not the parent, so that no hang or exit in it can lose the report.
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { registerUrl } from '../../../compiler/installation.js';
import type { SetupStep } from '../../protocol/plan.js';

export type Request = { phase: 'set-up'; steps: SetupStep[] } | { phase: 'teardown' };

export interface Answer {
  errors: { message: string; stack?: string | undefined }[];
  env: NodeJS.ProcessEnv;
}

type Action = (this: object) => unknown;

const send = process.send?.bind(process) as (answer: Answer) => void;
/** The `this` that Mocha's fixtures share. */
const context = {};
const teardowns: Action[] = [];
const errors: Answer['errors'] = [];
let giveUp: ((error: Error) => void) | undefined;

function record(thrown: unknown): void {
  const isError = thrown instanceof Error;
  errors.push(isError ? { message: String(thrown), stack: thrown.stack } : { message: `Threw ${inspect(thrown)}` });
}

/** Waits for work, unless nothing is left that could end it. */
function settle(work: () => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    giveUp = reject;
    Promise.resolve().then(work).then(resolve, reject);
  });
}

async function setUp(steps: SetupStep[]): Promise<void> {
  await import(registerUrl());
  for (const { file, setup, teardown, returnsTeardown, isOptional, arguments: given = [] } of steps) {
    const exports = await import(pathToFileURL(file).href);
    const actionsOf = (name: string | undefined): Action[] => {
      if (name === undefined) return [];
      // The exports of CommonJS lie one level down.
      const actions = [exports.default?.[name] ?? exports[name] ?? (isOptional ? [] : undefined)].flat();
      if (actions.every((action) => typeof action === 'function'))
        return actions.map((action) => action.bind(context, ...given));
      throw new TypeError(`its ${name} export must be a function`);
    };
    teardowns.push(...actionsOf(teardown).reverse());
    for (const action of actionsOf(setup)) {
      const result = await action.call(context);
      if (returnsTeardown && typeof result === 'function') teardowns.push(result as Action);
    }
  }
}

async function serve(request: Request): Promise<void> {
  // The line to the parent must not keep alive a promise that nothing will settle.
  process.channel?.unref();
  if (request.phase === 'set-up') await settle(() => setUp(request.steps)).catch(record);
  else for (const action of teardowns.reverse()) await settle(() => action.call(context)).catch(record);
  if (process.exitCode) errors.push({ message: `It set process.exitCode to ${process.exitCode}.` });
  process.exitCode = undefined;
  process.channel?.ref();
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  send({ errors: errors.splice(0), env: process.env });
}

// Libraries that see this take their process for a part of a cluster.
Reflect.set(process, 'send', undefined);
process.on('message', serve);
process.on('uncaughtException', record);
process.on('beforeExit', () => {
  // In a turn of its own, so that the event comes again if the next teardown hangs too.
  setImmediate(() => giveUp?.(new Error('It waits for a promise that never settles.')));
});
process.on('disconnect', () => process.exit());
// Windows sends Ctrl-C to every process of a console, and the teardown is still to come.
process.on('SIGINT', () => undefined);
