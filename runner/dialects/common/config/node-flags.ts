// What becomes of the flags that a project gives to Node for its tests.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { readText } from '../../../../compiler/project/read-text.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { COMPILER } from '../compiler-modules.js';

const SHORT: Record<string, string> = { '-r': '--require', '-C': '--conditions' };
/** Those whose value may be the next word. */
const TAKES_VALUE =
  /^--(require|import|(experimental-)?loader|conditions|env-file(-if-exists)?|title|disable-warning|unhandled-rejections|dns-result-order|icu-data-dir|input-type|redirect-warnings|run|localstorage-file|watch-path|experimental-(default-type|specifier-resolution|config-file|test-isolation)|test-(concurrency|coverage-\w+|global-setup|isolation|(name|skip)-pattern|random-seed|reporter(-destination)?|rerun-failures|shard|timeout))$/;
/** These would have Node do what our loader does, or wait for a debugger. */
const NEEDLESS =
  /^--(inspect.*|enable-source-maps|es-module-specifier-resolution|(no-)?(experimental-)?(specifier-resolution|modules|json-modules|vm-modules|(strip|transform)-types))(=|$)/;
/** Those that Node takes on its command line, but not in NODE_OPTIONS. */
const ONLY_TYPED =
  /^--(env-file|expose[-_](gc|internals)|harmony|trace[-_]|use[-_]strict|allow[-_]natives|stack[-_]size|gc[-_]global|(no-)?experimental-)/;

/** Whether these flags, and those of the environment, leave it to Node alone to find and read modules. */
export function loadsPlainly(flags: string[]): boolean {
  const all = [...flags, process.env.NODE_OPTIONS ?? ''].join(' ');
  return !/(^| )(-r|--(require|import|(experimental-)?loader|[\w-]+specifier-resolution))\b/.test(all);
}

export function isNodeFlag(word: string): boolean {
  return process.allowedNodeEnvironmentFlags.has(word.replace(/=.*/s, '')) || ONLY_TYPED.test(word);
}

/** Removes the first flag from `words`, and gives it as one word: `--name` or `--name=value`. */
export function takeNodeFlag(words: string[]): string {
  const word = words.shift() as string;
  const name = SHORT[word] ?? word;
  return TAKES_VALUE.test(name) ? `${name}=${words.shift() ?? ''}` : name;
}

/** The file of a module that a flag or option names. `subject` begins the message if there is none. */
export function findModule(name: string, root: string, subject: string): string {
  const importer = join(root, 'package.json');
  const [file] = [resolve(root, name), name].flatMap(
    (specifier) => resolveModule(specifier, importer, 'require') ?? resolveModule(specifier, importer, 'import') ?? [],
  );
  if (!file) throw new UsageError(`${subject} names ${name}, which cannot be found`);
  return file;
}

/** The variables of a `.env` file. */
export function readEnvFile(file: string): Record<string, string> {
  if (!existsSync(file)) throw new UsageError(`the file of variables ${file} cannot be found`);
  return parseEnv(readText(file)) as Record<string, string>;
}

export interface NodeSetup {
  /** For the workers' command line. */
  nodeFlags: string[];
  /** The files of `--require` and then of `--import`, as Node orders them. Our loader loads them. */
  preloads: string[];
  /** From `--env-file`. */
  env: Record<string, string>;
  sources: string[];
}

/** Sorts flags of the form that `takeNodeFlag` gives. Throws for a loader that ours cannot stand in for. */
export function sortNodeFlags(flags: string[], root: string): NodeSetup {
  const valuesOf = (name: RegExp): string[] =>
    flags.flatMap((flag) => (name.test(flag.replace(/=.*/s, '')) ? flag.slice(flag.indexOf('=') + 1) : []));
  const modulesOf = (name: RegExp): string[] => valuesOf(name).filter((module) => !COMPILER.test(module));
  const [loader] = modulesOf(/^--(experimental-)?loader$/);
  if (loader) throw new UsageError(`Node's flag --loader ${loader} is not supported: everycheck loads modules itself`);
  const sources = flags.flatMap((flag) => {
    const [, ifExists, name] = /^--env-file(-if-exists)?=(.*)/s.exec(flag) ?? [];
    return name === undefined || (ifExists && !existsSync(resolve(root, name))) ? [] : resolve(root, name);
  });
  const variables = sources.flatMap((file) => Object.entries(readEnvFile(file)));
  const isSorted = /^--(require|import|(experimental-)?loader|env-file(-if-exists)?)=/;
  return {
    nodeFlags: flags.filter((flag) => !isSorted.test(flag) && !NEEDLESS.test(flag)),
    preloads: ['require', 'import'].flatMap((name) =>
      modulesOf(new RegExp(`^--${name}$`)).map((module) => findModule(module, root, `Node's flag --${name}`)),
    ),
    env: Object.fromEntries(variables.filter(([name]) => process.env[name] === undefined)),
    sources,
  };
}
