// What coverage needs to know of the packages and their configurations.

import { resolve } from 'node:path';
import type { PlanEntry } from '../../protocol/plan.js';
import { setUpFilesOf } from '../config/set-up-files.js';
import type { Settings } from '../config/settings.js';
import type { CoverageInput, CoverageProject, Patterns } from '../coverage/input.js';
import { settingsOf } from './package-settings.js';
import type { Config, Package, Workspace } from './workspace.js';

function patternsOf(
  { flags, stored, workingFolder, root }: Settings,
  name: 'exclude' | 'coverage-exclude',
): Patterns[] {
  const both = [
    { patterns: flags[name] ?? [], folder: workingFolder },
    { patterns: stored[name] ?? [], folder: root },
  ];
  return both.filter(({ patterns }) => patterns.length > 0);
}

function projectOf(member: Package, config: Config | undefined): CoverageProject {
  const settings = settingsOf(member, config);
  const included = settings['coverage-include'];
  return {
    home: member.home,
    exclude: patternsOf(settings, 'exclude'),
    coverageExclude: patternsOf(settings, 'coverage-exclude'),
    coverageInclude: included?.length
      ? { patterns: included, folder: settings.folderOf('coverage-include') }
      : undefined,
    setUpFiles: setUpFilesOf(settings),
    imported: config?.imported.coverage,
    configFile: config?.imported.sources[0],
  };
}

function listedIn(configs: Config[]): CoverageProject[] {
  return configs.flatMap((config) => {
    const { listed, projects = [] } = config;
    if (!listed) return listedIn(projects);
    const { name, isChosen, parent } = listed;
    const own = {
      ...projectOf(listed.package, config),
      name,
      isLeftOut: !isChosen,
      listedBy: parent.imported.coverage?.root,
    };
    return [own, ...listedIn(projects)];
  });
}

export function coverageInputOf(workspace: Workspace, files: PlanEntry[], run: Settings): CoverageInput {
  const { root } = workspace;
  const listed = listedIn(workspace.configs);
  const ownMinOf = ({ settings: { stored } }: Package): number | undefined =>
    run.flags['coverage-min'] === undefined && stored['coverage-min'] !== run.stored['coverage-min']
      ? stored['coverage-min']
      : undefined;
  const packages = workspace.packages
    .filter((member) => member !== root && !listed.some(({ name }) => name === member.name))
    .map((member) => ({
      ...projectOf(member, member.configs[0]),
      name: member.name,
      isLeftOut: !member.isChosen,
      min: ownMinOf(member),
    }));
  return {
    root: { ...projectOf(root, root.configs[0]), isLeftOut: !root.isChosen, min: run['coverage-min'] },
    projects: [...listed, ...packages],
    tests: files.map(({ file, project, dialect }) => ({
      file: resolve(root.home, file),
      dialect,
      project: project ?? undefined,
    })),
    isShard: run.shard !== undefined && !run.shard.endsWith('/1'),
  };
}
