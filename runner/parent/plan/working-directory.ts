// Where a package's tests run.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFile } from '../../../compiler/project/read-text.js';
import { importsOf } from '../config/set-up-files.js';
import { manifestIn } from '../config/settings.js';
import { testCodeIn } from './folders.js';
import { packagesOf } from './list-packages.js';
import type { Placement } from './place-file.js';
import type { Scripts } from './scripts.js';
import type { Config, Package } from './workspace.js';

export interface WorkingDirectory {
  cwd: string;
  /** Why, if it is not the usual one. */
  reason?: string | undefined;
  /** The tests did not ask to run here, so they may change nothing of the project outside this folder. */
  writesOnlyIn?: string | undefined;
}

/** The root of the workspace that lists a package, for a run that was started inside that package. */
function workspaceAround(home: string, folder = dirname(home)): string | undefined {
  const mayList = isFile(join(folder, 'package.json')) || isFile(join(folder, 'pnpm-workspace.yaml'));
  if (mayList && packagesOf(folder).includes(home)) return folder;
  return dirname(folder) === folder ? undefined : workspaceAround(home, dirname(folder));
}

function hasOwnSettings({ home, configs }: Package): boolean {
  const { everycheck, scripts } = manifestIn(home);
  return !!(
    everycheck ||
    (scripts as { test?: string } | undefined)?.test ||
    configs.some(({ imported }) => imported.sources[0])
  );
}

export class WorkingDirectories {
  private readonly known = new Map<Package, WorkingDirectory>();

  constructor(
    private readonly root: Package,
    private readonly scripts: Scripts,
  ) {}

  /** A path that a package's test code reads, and that exists from the root and not from the package. */
  private pathFromRoot({ home, settings }: Package): string | undefined {
    const mayRead = (file: string): boolean => /["'](node:)?(graceful-)?fs\b/.test(this.scripts.textOf(file));
    return [...importsOf(settings), ...testCodeIn(home)]
      .filter(mayRead)
      .flatMap((file) => this.scripts.summaryOf(file)?.readPaths ?? [])
      .find(
        (path) => !path.startsWith('..') && existsSync(join(this.root.home, path)) && !existsSync(join(home, path)),
      );
  }

  private decide(member: Package): WorkingDirectory {
    const { home, settings } = member;
    const isRoot = member === this.root;
    if (settings.cwd === 'root') {
      const cwd = isRoot ? (workspaceAround(home) ?? home) : this.root.home;
      return { cwd, reason: 'cwd is root' };
    }
    if (settings.cwd === 'package') return { cwd: home, reason: 'cwd is package' };
    if (isRoot) return { cwd: settings.workingFolder };
    const path = !hasOwnSettings(member) && this.pathFromRoot(member);
    if (!path) return { cwd: home };
    return {
      cwd: this.root.home,
      reason: `runs from the root, since its tests read ${path} there`,
      writesOnlyIn: home,
    };
  }

  of({ package: member, dialect }: Placement, config: Config | undefined): WorkingDirectory {
    // Another runner stays where it was started, also for the projects that it lists.
    const isTheirs = config && dialect !== 'none' && !member.settings.cwd;
    if (isTheirs && config.imported.cwd) return { cwd: config.imported.cwd };
    const decider = isTheirs ? config.holder : member;
    const decided = this.known.get(decider) ?? this.decide(decider);
    this.known.set(decider, decided);
    return decided;
  }
}
