// The thread in which a project's transformers run. As in Jest they see nothing that tests do, and tests see nothing
// of them. They may also be async, and what they read can be observed.
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type MessagePort, workerData } from 'node:worker_threads';
import { earlierMap } from '../../../../compiler/project/earlier-map.js';
import type { ProjectConfig, Transformer } from '../options.js';
import { fingerprintOf, type InputKind, type Inputs, IS_PASSING } from './transform-inputs.js';

// biome-ignore lint/suspicious/noExplicitAny: they are the project's own, of any version
type Untyped = any;

export interface Question {
  wants: 'key' | 'code' | 'canInstrument';
  transformer: Transformer;
  file: string;
  text: string;
  /** What the transformer is told of the module system. */
  isModule: boolean;
  hasModuleSupport: boolean;
}

export interface Answer {
  /** The thread is ending. */
  isFatal?: boolean;
  error?: { name: string; message: string; stack: string | undefined };
  /** That of its `getCacheKey`, if it has one. */
  key?: string | undefined;
  /** For `canInstrument`, whether it can count coverage on the source, as Babel does. */
  code?: string;
  /** Of a source map from the code to the text. */
  mappings?: string | undefined;
  /** Those that are new since the last answer. Tools remember what they read, so earlier ones count too. */
  inputs?: Inputs;
  /** It is an ES module, whose imports Node reads out of our sight. */
  isUnobserved?: boolean;
}

interface Loaded {
  tool: Untyped;
  needsKey: boolean;
  isUnobserved: boolean;
}

const { port, signal, config } = workerData as { port: MessagePort; signal: Int32Array; config: ProjectConfig };
const env = { ...process.env };
const seen = new Set<string>();
const loaded = new Map<string, Loaded>();
let fresh: string[] = [];

function note(kind: InputKind, name: string): void {
  const input = `${kind} ${name}`;
  if (!seen.has(input)) fresh.push(input);
  seen.add(input);
}

function observe(owner: Untyped, kind: InputKind, names: string): void {
  for (const name of names.split(' ').filter((own) => owner[own])) {
    owner[name] = new Proxy(owner[name], {
      apply(real, receiver, given) {
        const [path, flags] = given;
        const isWriting = name.startsWith('open') && /[wa]/.test(String(flags));
        if (path instanceof URL) note(kind, fileURLToPath(path));
        else if (typeof path === 'string' && !isWriting) note(kind, resolve(path));
        return Reflect.apply(real, receiver, given);
      },
    });
  }
}

function observeInputs(): void {
  for (const owner of [fs, fs.promises]) {
    observe(
      owner,
      'file',
      'readFile readFileSync stat statSync lstat lstatSync access accessSync existsSync open openSync',
    );
    observe(owner, 'folder', 'readdir readdirSync opendir opendirSync');
  }
  syncBuiltinESMExports();
  const noteVariable = (name: string | symbol): unknown =>
    typeof name === 'string' && !IS_PASSING.test(name) && note('variable', name);
  process.env = new Proxy(process.env, {
    get: (target, name) => [noteVariable(name), Reflect.get(target, name)][1],
    has: (target, name) => [noteVariable(name), Reflect.has(target, name)][1] as boolean,
    set: (target, name, value) => Reflect.set(target, name, value),
    ownKeys: (target) => [note('variables', ''), Reflect.ownKeys(target)][1] as string[],
  });
}

/** @babel/core, called as babel-jest would. Our compiler then hoists the mocks. */
function asTransformer(babel: Untyped, given: object): object {
  return {
    process(text: string, filename: string, { supportsStaticESM, supportsDynamicImport }: Untyped) {
      const caller = {
        name: 'babel-jest',
        supportsStaticESM,
        supportsDynamicImport,
        supportsTopLevelAwait: supportsStaticESM,
      };
      const options = {
        cwd: config.cwd,
        root: config.rootDir,
        ...given,
        filename,
        caller,
        sourceMaps: true,
        compact: false,
      };
      return babel.transformSync(text, options) ?? { code: text };
    },
  };
}

/** Whether a transformer is one that babel-jest made, as those of kcd-scripts and Create React App are. */
function isOfBabelJest(tool: Untyped, file: string): boolean {
  const { cache } = createRequire(file);
  const paths = Object.keys(cache).filter((path) => /[\\/]babel-jest[\\/]build[\\/]index\.js$/.test(path));
  const makers = paths.map((path) => cache[path]?.exports).map((made) => (made.default ?? made).createTransformer);
  return makers.some((make) => [tool.getCacheKey, tool.process].every((own) => String(make).includes(String(own))));
}

async function load({ kind, file, config: given }: Transformer): Promise<Loaded> {
  const namespace = await import(pathToFileURL(file).href);
  const common = createRequire(file).cache[file]?.exports;
  const exported = common ? (common.__esModule && common.default) || common : (namespace.default ?? namespace);
  const tool =
    kind === 'babel' ? asTransformer(exported, given) : ((await exported.createTransformer?.(given)) ?? exported);
  if (!tool.process && !tool.processAsync)
    throw new TypeError(`The transformer ${file} has no "process" or "processAsync".`);
  note('file', file);
  // The keys of Babel and ts-jest have nothing that is not observed here, and would need them loaded in every run.
  const needsKey = kind === 'other' && !isOfBabelJest(tool, file);
  return { tool, needsKey, isUnobserved: !common && !file.includes('node_modules') };
}

async function answer({ wants, transformer, file, text, isModule, hasModuleSupport }: Question): Promise<Answer> {
  const id = JSON.stringify(transformer);
  if (!loaded.has(id)) loaded.set(id, await load(transformer));
  const { tool, needsKey, isUnobserved } = loaded.get(id) as Loaded;
  if (wants === 'canInstrument') return { code: String(!!tool.canInstrument), isUnobserved };
  const options = {
    ...{ config, configString: JSON.stringify(config), transformerConfig: transformer.config },
    ...{ cacheFS: new Map([[file, text]]), instrument: false, supportsDynamicImport: hasModuleSupport },
    ...{ supportsStaticESM: isModule, supportsExportNamespaceFrom: isModule, supportsTopLevelAwait: isModule },
  };
  const call = (name: string): unknown =>
    ((isModule && tool[`${name}Async`]) || tool[name] || tool[`${name}Async`])?.call(tool, text, file, options);
  const key = needsKey ? ((await call('getCacheKey')) as string | undefined) : undefined;
  if (wants === 'key') return { key };
  const result: Untyped = await call('process');
  const code = result?.code ?? result;
  if (typeof code !== 'string') throw new TypeError(`The transformer ${transformer.file} gave no code for ${file}.`);
  const map = typeof result.map === 'string' ? JSON.parse(result.map) : (result.map ?? earlierMap(file, code));
  return { key, code, mappings: map?.mappings, isUnobserved };
}

function send(result: Answer): void {
  port.postMessage(result);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

function reply(result: Answer, { file, transformer }: Question): void {
  // The file's own text is in the cache entry. As an input it makes every later entry depend on it, which is right only
  // where the transformer remembers it.
  if (transformer.kind === 'ts-jest' && file) note('file', file);
  const own = transformer.kind === 'ts-jest' ? '' : `file ${file}`;
  const inputs = Object.fromEntries(
    fresh.flatMap((input) => (input === own ? [] : [[input, fingerprintOf(input, env)]])),
  );
  if (fresh.includes(own)) seen.delete(own);
  fresh = [];
  send({ ...result, inputs });
}

function failure(thrown: unknown): Answer {
  const { name = 'Error', message = String(thrown), stack } = Object(thrown) as Partial<Error>;
  return { error: { name, message, stack } };
}

observeInputs();
port.on('message', async (question: Question) => reply(await answer(question).catch(failure), question));
process.on('uncaughtExceptionMonitor', (error) => send({ ...failure(error), isFatal: true }));
process.on('exit', () => send({ ...failure("The project's transformer ended its thread."), isFatal: true }));
