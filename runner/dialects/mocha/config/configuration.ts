// Finds and reads all the places that hold a project's options for Mocha.
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { configurationIn, wantedVersion } from './detect.js';
import { joinOptions, type Options, optionsIn, wordsOf } from './options.js';

export interface Configuration {
  options: Options;
  sources: string[];
  env: Record<string, string>;
  notes: string[];
}

type Entries = [string, unknown][];

async function contentsOf(file: string): Promise<unknown> {
  if (!/\.([cm]?js|ya?ml)$/.test(file)) return readJson(file, true);
  try {
    if (/\.ya?ml$/.test(file)) return (await import('yaml')).parse(readText(file), { merge: true }) ?? {};
    const require = createRequire(file);
    // Watch mode reads it again.
    delete require.cache[file];
    const exported = require(file);
    return exported?.default ?? exported;
  } catch (error) {
    throw new ConfigurationError(`${file} cannot be read: ${String((error as Error)?.message).split('\n')[0]}`);
  }
}

/** The options of one object, and then of what it extends. `sources` gains each file. */
async function entriesOf(contents: unknown, file: string, sources: string[]): Promise<Entries> {
  if (typeof contents !== 'object' || contents === null || Array.isArray(contents))
    throw new ConfigurationError(`${file} must hold an object of Mocha's options`);
  sources.push(file);
  const { extends: base, ...own } = contents as Record<string, unknown>;
  if (base === undefined) return Object.entries(own);
  let inherited: string;
  try {
    inherited = createRequire(file).resolve(String(base));
  } catch {
    throw new ConfigurationError(`${file} extends "${base}", which cannot be found`);
  }
  if (sources.includes(inherited)) throw new ConfigurationError(`${inherited} extends itself`);
  const entries = await entriesOf(await contentsOf(inherited), inherited, sources);
  return [...Object.entries(own), ...entries.filter(([key]) => !(key in own))];
}

function nearestConfiguration(folder: string): string | undefined {
  return configurationIn(folder) ?? (dirname(folder) === folder ? undefined : nearestConfiguration(dirname(folder)));
}

/** The arguments and variables that the `test` script gives to Mocha, if it runs Mocha once and in plain words. */
function readScript(script: string): { entries: Entries; env: Record<string, string>; notes: string[] } {
  const commands: string[][] = [[]];
  for (const word of wordsOf(script.replace(/\d>&\d/g, '')))
    /^[&|;<>]/.test(word) ? commands.push([]) : commands.at(-1)?.push(word);
  const isMocha = (word: string): boolean => /(^|[\\/])(_|ts-)?mocha(\.js)?$/.test(word);
  const [command, ...others] = commands.filter((words) => words.some(isMocha));
  if (!command) return { entries: [], env: {}, notes: [] };
  if (others.length > 0 || /\$[\w({]|`/.test(command.join(' ')) || command.includes('ts-mocha')) {
    const note = 'the "test" script is not one plain call of mocha, so its options are not read';
    return { entries: [], env: {}, notes: [note] };
  }
  const start = command.findIndex(isMocha);
  const variables = command.slice(0, start).flatMap((word) => (/^\w+=/.test(word) ? [word.split(/=(.*)/s, 2)] : []));
  return { entries: optionsIn(command.slice(start + 1)), env: Object.fromEntries(variables), notes: [] };
}

/** All of a project's options, in Mocha's order of precedence. */
export async function readConfiguration(
  root: string,
  readsScript: boolean,
  words: string[] = [],
): Promise<Configuration> {
  const manifestFile = join(root, 'package.json');
  const manifest = nearestPackage(root)?.contents ?? {};
  const script = (readsScript && (manifest.scripts as Record<string, string> | undefined)?.test) || '';
  const { entries, env, notes } = readScript(script);
  const sources = entries.length + Object.keys(env).length > 0 ? [manifestFile] : [];
  const sets = [optionsIn(words), entries, optionsIn(wordsOf(process.env.MOCHA_OPTIONS ?? ''))];
  const typed = joinOptions(sets);

  const [named] = typed.get('config') ?? [];
  const file = named === undefined ? nearestConfiguration(root) : named && resolve(root, String(named));
  if (typeof file === 'string') sets.push(await entriesOf(await contentsOf(file), file, sources));
  if (manifest.mocha && typed.get('package')?.[0] !== false)
    sets.push(await entriesOf(manifest.mocha, manifestFile, sources));
  // Mocha 8 gave this file up.
  const legacy = resolve(root, String(typed.get('opts')?.[0] ?? 'test/mocha.opts'));
  if (/^\D*[1-7](\D|$)/.test(wantedVersion(manifest) ?? '') && isFile(legacy)) {
    sets.push(optionsIn(wordsOf(readText(legacy).replace(/^#.*/gm, ''))));
    sources.push(legacy);
  }
  return { options: joinOptions(sets), sources: [...new Set(sources)], env, notes };
}
