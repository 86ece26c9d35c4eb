// Runs a project's plugins in the project's own Vite. It is a bundle of its own, for a thread of the parent.
import { readFileSync, statSync } from 'node:fs';
import { basename, extname, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import { isFile } from '../../../../compiler/project/read-text.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { hashText } from '../../../protocol/hash.js';
import type { PluginAnswer, PluginQuestion, PluginSetup } from '../options.js';
import { MODULE_HOOKS, pluginsOf } from './configuration.js';
import type { Configuration } from './defaults.js';
import { sourceFrom } from './sources.js';

const STYLE_SHEET = /\.(css|scss|sass|less|styl|stylus|pcss|postcss)($|[?&])/;
/** These of Vite's own plugins would rewrite imports and variables for a page. */
const FOR_BROWSERS = /^vite:(import-analysis|client-inject|worker-import-meta-url|asset-import-meta-url)$/;
const { origin, vite: viteFile, root, mode, folder }: PluginSetup = workerData;

/** The ids of the modules that are no files, by the files that were written for them. */
const madeUp = new Map<string, string>();
/** Whether one of the project's plugins has answered, as against Vite's own. */
let hasAnswered = false;
/** Each worker asks for the same files. */
const codes = new Map<string, Promise<string | undefined>>();
/** From the code that was last given for a file to that file. */
const mappings = new Map<string, string | undefined>();

function noting(plugin: Configuration): Configuration {
  for (const name of MODULE_HOOKS.filter((hook) => plugin[hook])) {
    const hook = plugin[name];
    const handler = async function (this: unknown, ...given: unknown[]): Promise<unknown> {
      const result = await (hook.handler ?? hook).apply(this, given);
      if (result && (name !== 'transform' || (result.code ?? result) !== given[0])) hasAnswered = true;
      return result;
    };
    plugin[name] = hook.handler ? { ...hook, handler } : handler;
  }
  return plugin;
}

async function start(): Promise<Configuration> {
  const { value } = await sourceFrom(origin, { root });
  const vite = await import(pathToFileURL(viteFile).href);
  const server = await vite.createServer({
    ...value,
    test: { ...value.test },
    root,
    mode,
    configFile: false,
    logLevel: 'error',
    appType: 'custom',
    // The worker has these as globals.
    define: undefined,
    cacheDir: join(folder, 'cache'),
    server: { middlewareMode: true, hmr: false, ws: false, watch: null, preTransformRequests: false },
    optimizeDeps: { noDiscovery: true, include: [] },
    plugins: (await pluginsOf(value, mode)).map(noting),
  });
  for (const plugin of server.config.plugins) if (FOR_BROWSERS.test(plugin.name)) plugin.transform = () => undefined;
  return server.pluginContainer;
}

// A report may be on its way to the standard output.
process.stdout.write = process.stderr.write.bind(process.stderr);

const started = start();
started.catch(() => undefined);

async function codeOf(id: string, ssr: boolean): Promise<string | undefined> {
  const container = await started;
  hasAnswered = false;
  const loaded = await container.load(id, { ssr });
  const file = id.replace(/\?.*/s, '');
  if (!loaded && !isFile(file)) throw new Error(`No plugin loads ${id}`);
  const { code, map } = await container.transform(loaded?.code ?? loaded ?? readFileSync(file, 'utf8'), id, { ssr });
  if (!hasAnswered) return undefined;
  mappings.set(`${ssr} ${id}`, map?.mappings);
  return code;
}

/** Writes a module that is no file, and gives its path. */
async function writeModule(id: string, ssr: boolean): Promise<string | undefined> {
  const isStyle = STYLE_SHEET.test(id);
  const code = isStyle ? '' : await codeOf(id, ssr);
  if (code === undefined) return undefined;
  const extension = isStyle ? (/\.module\.\w+$/.test(id) ? '.module.css' : '.css') : '.mjs';
  const file = join(folder, `${basename(id).replace(/\W+/g, '-').slice(0, 40)}-${hashText(id + code)}${extension}`);
  if (!isFile(file)) writeAtomically(file, code);
  madeUp.set(file, id);
  return file;
}

async function resolveImport(specifier: string, importer: string, ssr: boolean): Promise<string | undefined> {
  const container = await started;
  hasAnswered = false;
  const resolved = await container
    .resolveId(specifier, madeUp.get(importer) ?? importer, { ssr })
    .catch(() => undefined);
  const id: string | undefined = resolved?.external ? undefined : resolved?.id;
  if (!id || /\?(raw|url|inline)$/.test(id)) return undefined;
  const isDecided = hasAnswered || (madeUp.has(importer) && specifier.startsWith('.'));
  if (isAbsolute(id) && isFile(id)) return isDecided ? id : undefined;
  return isDecided || (id.includes('?') && !id.includes('node_modules')) ? writeModule(id, ssr) : undefined;
}

function answerTo(question: PluginQuestion): Promise<string | undefined> | string | undefined {
  if (!('file' in question)) return resolveImport(question.specifier, question.importer, question.ssr);
  const { file } = question;
  const isSettled = madeUp.has(file) || STYLE_SHEET.test(file) || /^\.(json|node|wasm)$/.test(extname(file));
  const id = file.replaceAll('\\', '/');
  if (question.wantsMappings) return mappings.get(`${question.ssr} ${id}`);
  if (isSettled) return undefined;
  const key = `${question.ssr} ${statSync(file).ctimeMs} ${id}`;
  if (!codes.has(key)) codes.set(key, codeOf(id, question.ssr));
  return codes.get(key);
}

async function reply(question: PluginQuestion): Promise<PluginAnswer> {
  try {
    return { answer: await answerTo(question) };
  } catch (thrown) {
    const { plugin = '', id = '', message = String(thrown) } = Object(thrown);
    return { error: `${`Vite's plugin ${plugin}`.trim()} failed${id && ` on ${id}`}: ${message}` };
  }
}

// One at a time, so that it is known which question a plugin has answered.
let last: Promise<unknown> = Promise.resolve();
parentPort?.on('message', (question: PluginQuestion) => {
  last = last.then(async () => parentPort?.postMessage(await reply(question)));
});
