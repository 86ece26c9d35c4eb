// The thread of the server, which has the project's configuration and answers the workers. It is a bundle of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { readText } from '../../../../compiler/project/read-text.js';
import { sourceFrom } from '../config/sources.js';
import type { Answer, Question, ServerSetup } from '../options.js';
import { ProjectVite } from './project-vite.js';
import { WithoutVite } from './without-vite.js';

const setup: ServerSetup = workerData;

/** Makes a function that starts work when it is first called. */
function once<Result>(start: () => Promise<Result>): () => Promise<Result> {
  let started: Promise<Result> | undefined;
  return () => {
    started ??= start();
    return started;
  };
}

const viteOf = once(async () =>
  (setup.vite ? ProjectVite : WithoutVite).start(setup, await sourceFrom(setup.origin, setup)),
);
const rootSourceOf = once(() => sourceFrom(setup.rootOrigin, setup));

async function answerTo(question: Question): Promise<unknown> {
  if ('arguments' in question)
    return (await rootSourceOf()).value.test[question.about](...question.arguments) !== false;
  const vite = await viteOf();
  if (question.about === 'import') return vite.resolveImport(question.specifier, question.importer, question.ssr);
  if (question.about === 'style') return (vite as ProjectVite).styleOf(question.file);
  if (question.about === 'start') return undefined;
  // A question that `--incremental` asks again comes without the text.
  return vite.compile(question.file, question.text ?? readText(question.file), question.ssr);
}

async function reply(question: Question): Promise<Answer> {
  try {
    return { value: await answerTo(question) };
  } catch (thrown) {
    const { plugin, id = '', message = String(thrown) } = Object(thrown);
    const subject = 'arguments' in question ? question.about : plugin ? `Vite's plugin ${plugin}` : 'Vite';
    return { error: `${subject} failed${id && ` on ${id}`}: ${message}` };
  }
}

// A report may be on its way to the standard output.
process.stdout.write = process.stderr.write.bind(process.stderr);

// Vite starts while the workers do, unless only a style sheet would need it. A failure is told to whoever asks.
if (setup.work.plugins || setup.work.resolving || setup.work.compiling) viteOf().catch(() => undefined);

// One at a time, so that it is known which question a plugin has answered.
let last: Promise<unknown> = Promise.resolve();
parentPort?.on('message', (question: Question) => {
  last = last.then(async () => parentPort?.postMessage(await reply(question)));
});
