// The settings of one project: the flags, over its own keys, over the root's keys, over its dialect's configuration.
import { resolve } from 'node:path';
import type { FlagName } from '../../config/flags.js';
import type { ImportedConfig } from '../../config/imported-config.js';
import { importsOf } from '../../config/set-up-files.js';
import { readSettings, type Settings } from '../../config/settings.js';
import { workingFolder } from '../../config/working-folder.js';
import { isWithin } from '../folders.js';
import { withDialect } from '../import-config.js';

/** There is one of each for a run, so a project cannot have its own. */
const OF_THE_RUN: FlagName[] = [
  'project',
  'failed',
  'changed',
  'shard',
  'shuffle',
  'list',
  'bail',
  'watch',
  'no-cache',
  'inspect-brk',
  'reporter',
  'verbose',
  'quiet',
  'coverage',
  'coverage-min',
  'on-start',
  'on-done',
];

/** `root` is without its dialect. Its patterns and global set-ups are applied once, to the whole workspace. */
export function inherit(root: Settings, home: string): Settings {
  const { command } = root;
  // The root's number of jobs is the size of the pool, and lifts no project's own limit.
  const { jobs: typedJobs, ...flags } = root.flags;
  const operands = root.operands.map((path) => resolve(workingFolder(), path)).filter((path) => isWithin(path, home));
  const read = readSettings({ command, flags, operands }, home);
  // A folder without a package.json has no keys of its own.
  const own = read.root === home && home !== root.root ? read.stored : {};
  const {
    jobs,
    exclude,
    'global-setup': setups,
    'coverage-include': included,
    'coverage-exclude': excluded,
    ...inherited
  } = root.stored;
  const imports = [...importsOf({ ...root, flags: {} }), ...(own.import ?? [])];
  const stored = { ...inherited, ...own, ...(imports.length > 0 && { import: imports }) };
  const folderOf = (name: FlagName): string => (name in flags ? workingFolder() : home);
  return {
    ...stored,
    ...flags,
    command,
    flags,
    operands,
    workingFolder: root.workingFolder,
    isTop: false,
    root: home,
    stored,
    folderOf,
  };
}

function withVariables<Given extends ImportedConfig>(imported: Given, variables: Record<string, string>): Given {
  const projects = imported.projects?.map((entry) => ({
    ...entry,
    imported: entry.imported && withVariables(entry.imported, variables),
  }));
  return { ...imported, env: { ...variables, ...imported.env }, projects };
}

/** Puts the environment back as it was `before` a configuration was read. What that set holds for its own tests alone. */
export function confineVariables(settings: Settings, before: NodeJS.ProcessEnv): Settings {
  const changed = Object.entries(process.env).filter(([name, value]) => before[name] !== value) as [string, string][];
  for (const [name] of changed) delete process.env[name];
  Object.assign(process.env, before);
  const { imported } = settings;
  if (!imported || changed.length === 0) return settings;
  return { ...settings, imported: withVariables(imported, Object.fromEntries(changed)) };
}

/** Reads a project's dialect from within its folder, where its configuration expects to be evaluated. */
export async function withOwnDialect(settings: Settings, name: string): Promise<Settings> {
  const before = process.cwd();
  const variables = { ...process.env };
  process.chdir(settings.root);
  try {
    return confineVariables(await withDialect(settings, `${name}: `), variables);
  } catch (error) {
    confineVariables(settings, variables);
    if (error instanceof Error) error.message = `${name}: ${error.message}`;
    throw error;
  } finally {
    process.chdir(before);
  }
}

/** Gives a project the root's value of all that holds for the whole run, and says which of its own that sets aside. */
export function withinRun(settings: Settings, root: Settings, name: string): Settings {
  const differs = (key: FlagName): boolean =>
    !!settings[key] && JSON.stringify(settings[key]) !== JSON.stringify(root[key]);
  // Once the root takes coverage, a package is held to its own minimum.
  const isMet = (key: FlagName): boolean => key.startsWith('coverage') && !!(root.coverage ?? root['coverage-min']);
  const unused = OF_THE_RUN.filter((key) => !(key in root.flags) && differs(key) && !isMet(key));
  if (unused.length > 0)
    process.stderr.write(`everycheck: ${name}: not applied, since the root decides for a run: ${unused.join(', ')}\n`);
  return { ...settings, ...Object.fromEntries(OF_THE_RUN.map((key) => [key, root[key]])) };
}
