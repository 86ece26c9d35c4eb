// Finds and reads all the places that hold a project's options for Mocha, as its lib/cli/options.js does.
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { Call } from '../../common/config/calls.js';
import { type ParsedWords, parseWords } from '../../common/config/command-line.js';
import { wordsOf } from '../../common/config/shell.js';
import { COMMAND_LINE } from './command-line.js';
import { configurationIn, wantedVersion } from './detect.js';
import { Options } from './options.js';

export interface Configuration {
  options: Options;
  sources: string[];
  /** Major, minor and patch. */
  version: number[];
}

const NEWEST = [12, 0, 0];

/** The version that is installed, or else the least that package.json asks for. */
function versionOf(root: string, manifest: Record<string, unknown>): number[] {
  const installed = resolveModule('mocha/package.json', join(root, 'package.json'), 'require');
  const text = installed ? String(readJson(installed).version) : wantedVersion(manifest);
  return (
    /\d+(\.\d+){0,2}/
      .exec(text ?? '')?.[0]
      .split('.')
      .map(Number) ?? NEWEST
  );
}

async function contentsOf(file: string): Promise<unknown> {
  if (!/\.([cm]?js|ya?ml)$/.test(file)) return readJson(file, true);
  try {
    if (/\.ya?ml$/.test(file)) return (await import('yaml')).parse(readText(file), { merge: true }) ?? {};
    const require = createRequire(file);
    // It is read again for each call in the script, whose variables may differ.
    delete require.cache[file];
    const exported = require(file);
    return exported?.default ?? exported;
  } catch (error) {
    throw new ConfigurationError(`${file} cannot be read: ${String((error as Error)?.message).split('\n')[0]}`);
  }
}

/** The options of one object, over those that it extends. `sources` gains each file. */
async function withInherited(contents: unknown, file: string, sources: string[]): Promise<object> {
  if (typeof contents !== 'object' || contents === null || Array.isArray(contents))
    throw new ConfigurationError(`${file} must hold an object of Mocha's options`);
  sources.push(file);
  const { extends: base, ...own } = contents as Record<string, unknown>;
  if (base === undefined) return own;
  const inherited = resolveModule(String(base), file, 'require');
  if (!inherited) throw new ConfigurationError(`${file} extends "${base}", which cannot be found`);
  if (sources.includes(inherited)) throw new ConfigurationError(`${inherited} extends itself`);
  return { ...(await withInherited(await contentsOf(inherited), inherited, sources)), ...own };
}

function nearestConfiguration(folder: string): string | undefined {
  return configurationIn(folder) ?? (dirname(folder) === folder ? undefined : nearestConfiguration(dirname(folder)));
}

function addWords(options: Options, text: string): void {
  const words: ParsedWords = parseWords(wordsOf(text), COMMAND_LINE);
  const forNode = words.nodeFlags.map((flag) => flag.replace(/^--/, ''));
  options.add(words.options).add({ spec: words.operands, 'node-option': forNode });
}

/** All the options of one call, in Mocha's order of precedence. `typedFile` is that of a typed `--config`. */
export async function readConfiguration(call: Call, root: string, typedFile?: string): Promise<Configuration> {
  const manifestFile = join(root, 'package.json');
  const manifest = nearestPackage(root)?.contents ?? {};
  const version = versionOf(root, manifest);
  const sources: string[] = [];
  const options = new Options().add({ spec: call.operands }).add(call.options);
  const [named, namedPackage] = [typedFile ?? options.value('config'), options.value('package')];
  addWords(options, process.env.MOCHA_OPTIONS ?? '');

  const file = named === undefined ? nearestConfiguration(root) : named && resolve(root, String(named));
  if (typeof file === 'string') options.add(await withInherited(await contentsOf(file), file, sources));
  const packageFile = typeof namedPackage === 'string' ? resolve(root, namedPackage) : manifestFile;
  const { mocha } = packageFile === manifestFile ? manifest : readJson(packageFile);
  if (mocha && namedPackage !== false) options.add(await withInherited(mocha, packageFile, sources));
  // Mocha 8 gave this file up.
  const legacy = resolve(root, String(options.value('opts') ?? 'test/mocha.opts'));
  if ((version[0] as number) < 8 && isFile(legacy)) {
    addWords(options, readText(legacy).replace(/^#.*/gm, ''));
    sources.push(legacy);
  }
  return { options, sources, version };
}
