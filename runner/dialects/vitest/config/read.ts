// The bundle that reads a Vitest project: finds its configuration, and those of the projects that it lists.
import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { type Call, readCalls } from '../../common/config/calls.js';
import { instancesOf, withBrowserFlags } from './browser.js';
import { COMMAND_LINE } from './command-line.js';
import type { Configuration } from './defaults.js';
import { namesMissingConfig } from './missing-config.js';
import { commandOf, overridesForProjects } from './overrides.js';
import { translateProject } from './project.js';
import { releaseOf } from './release.js';
import { type ResolvedProject, resolveProject, withRootOptions } from './resolve-project.js';
import { configurationIn, inlineSource, listedOrigins, projectListOf, type Source, sourceAt } from './sources.js';
import { runnerVariables } from './variables.js';

function configurationAbove(folder: string): string | undefined {
  const parent = dirname(folder);
  return parent === folder ? undefined : (configurationIn(parent) ?? configurationAbove(parent));
}

/** The folder that Vitest would run in: the package's, or one inside it that has a configuration and holds the user. */
function workingFolderOf({ root, workingFolder, isTop }: Settings): string {
  const nearest = isTop ? (configurationIn(workingFolder) ?? configurationAbove(workingFolder)) : undefined;
  return nearest && isWithin(nearest, root) ? dirname(nearest) : root;
}

/** The configuration that Vitest starts from (node/create.ts). */
async function rootSourceOf(settings: Settings, call: Call, overrides: Configuration): Promise<Source> {
  const folder = resolve(workingFolderOf(settings), overrides.root ?? '.');
  const release = releaseOf(settings.root);
  const named = settings.config
    ? resolve(settings.folderOf('config'), settings.config)
    : overrides.config && resolve(folder, overrides.config);
  const origin = { folder, file: named || configurationIn(folder), mode: overrides.mode ?? 'test', release };
  // A package that is run as part of its workspace has been left out of the configuration there on purpose.
  const isRunHere = call.isScripted || settings.isTop;
  const above = !origin.file && release.version < 5 && isRunHere ? configurationAbove(folder) : undefined;
  const inherited = above ? await sourceAt({ ...origin, file: above }, settings) : undefined;
  // A list of paths counts from the folder that has it, so from here it would name no project.
  const listsPaths = inherited?.value.test?.projects?.some((entry: unknown) => typeof entry === 'string');
  return inherited && !listsPaths ? inherited : sourceAt(origin, settings);
}

/** The root's global set-ups run in any case, and must not run again for a project that is made of it. */
const withoutGlobalSetup = (project: ResolvedProject): ResolvedProject => ({
  ...project,
  test: { ...project.test, globalSetup: undefined },
});

interface Listing {
  settings: Settings;
  cwd: string;
  root: ResolvedProject;
  overrides: Configuration;
}

/** The projects that a configuration lists, if it lists any. `ancestors` are the files that led to it. */
async function listedProjects(
  owner: Source,
  listing: Listing,
  ancestors: string[] = [],
): Promise<ResolvedProject[] | undefined> {
  const { settings, cwd, root, overrides } = listing;
  const list = await projectListOf(owner, settings);
  if (!list) return undefined;
  const { folder, file: ownerFile, release } = owner.origin;
  const chain = ownerFile ? [...ancestors, realpathSync(ownerFile)] : ancestors;
  const projects: ResolvedProject[] = [];
  for (const [index, entry] of list.entries.entries()) {
    if (typeof entry === 'string') continue;
    const source = await inlineSource(owner, list, index, settings);
    projects.push(await resolveProject(source, resolve(folder, source.value.root ?? '.'), cwd, overrides));
  }
  for (const origin of listedOrigins(owner.origin, list)) {
    const isOwner = !!origin.file && origin.file === ownerFile;
    if (origin.file && !isOwner && chain.includes(realpathSync(origin.file)))
      throw new ConfigurationError(`${origin.file} is among its own projects`);
    const source = await sourceAt(origin, settings);
    const project =
      origin.file && origin.file === root.origin.file
        ? withoutGlobalSetup(root)
        : await resolveProject(source, origin.folder, cwd, overrides);
    const nested = release.version >= 5 && !isOwner ? await listedProjects(source, listing, chain) : undefined;
    const found = nested?.map((inner) => ({ ...inner, name: `${project.name} (${inner.name})` })) ?? [project];
    projects.push(...found.map((each) => ({ ...each, files: [...each.files, ...list.files] })));
  }
  return projects;
}

/** Whether `--project` chooses a project by one of its names. `*` is any text, and `!` negates. */
function isChosen(names: string[], filters: string[]): boolean {
  const matches = (filter: string): boolean => {
    const pattern = filter.replace(/^!/, '').replace(/[^\w*]/g, '\\$&');
    const whole = new RegExp(`^${pattern.replaceAll('*', '.*')}$`, 'i');
    return names.some((name) => whole.test(name)) !== filter.startsWith('!');
  };
  return filters.length === 0 || filters.some(matches);
}

function chooseProjects(listed: ResolvedProject[], filters: string[]): ResolvedProject[] {
  const chosen = listed.filter(({ name, parentName = name }) => isChosen([name, parentName], filters));
  const names = chosen.map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) throw new ConfigurationError(`two of Vitest's projects are named "${twice}"`);
  if (chosen.length > 0) return chosen;
  throw new ConfigurationError(
    filters.length ? `no project is named ${filters}` : "Vitest's list of projects is empty",
  );
}

async function readCall(settings: Settings, call: Call): Promise<ImportedConfig> {
  Object.assign(process.env, runnerVariables());
  const { overrides, filters } = commandOf(call, settings.typecheck);
  const source = await rootSourceOf(settings, call, overrides);
  const cwd = workingFolderOf(settings);
  const folder = resolve(cwd, overrides.root ?? source.value.root ?? '.');
  const root = await resolveProject(source, folder, cwd, overrides);
  const { workspace } = root.test;
  const owner = {
    ...source,
    origin: { ...source.origin, folder: root.root },
    value: { ...source.value, test: { ...source.value.test, projects: root.test.projects, workspace } },
  };
  const written = await listedProjects(owner, { settings, cwd, root, overrides: overridesForProjects(overrides) });
  const context = { settings, cwd, root, filters };
  const own = written ? [] : instancesOf(root, !!root.test.name);
  if (own.length === 1) return translateProject(own[0] as ResolvedProject, context);
  const listed =
    written?.flatMap((project) => instancesOf(withBrowserFlags(project, overrides), true)) ??
    own.map(withoutGlobalSetup);
  const projects: NonNullable<ImportedConfig['projects']> = [];
  for (const project of chooseProjects(listed, [root.test.project ?? []].flat())) {
    const imported = await translateProject(withRootOptions(project, root, listed), context);
    projects.push({ name: project.name, root: project.root, imported });
  }
  return { ...(await translateProject(root, context, true)), projects };
}

/**
 * A package may have been copied without the configurations that its script names. If all of those are missing, and it has
 * one under the usual name, that is read once, as `vitest run` would.
 */
export async function readVitest(settings: Settings): Promise<ImportedConfig | undefined> {
  const missing: string[] = [];
  let calls = 0;
  const imported = await readCalls(settings, COMMAND_LINE, async (call) => {
    const { config, ...options } = call.options;
    const isMissing = call.isScripted && namesMissingConfig(call.options, settings.root);
    calls++;
    if (!isMissing || !configurationIn(settings.root)) return readCall(settings, call);
    return missing.push(`${config}`) === 1 ? readCall(settings, { ...call, options }) : undefined;
  });
  if (!imported || missing.length === 0) return imported;
  const problem = `the "test" script names ${missing.join(' and ')}, which cannot be found`;
  if (missing.length < calls) throw new ConfigurationError(problem);
  return { ...imported, notes: [...(imported.notes ?? []), `${problem}; the usual configuration is read instead`] };
}
