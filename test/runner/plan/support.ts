// Makes plans in this process. Other runners' configurations are given as data, so that none is evaluated.
import { join, relative, sep } from 'node:path';
import { forgetSettingsFiles } from '../../../dist/compiler/project/nearest.js';
import { walk } from '../../../dist/compiler/project/walk.js';
import { buildPlan } from '../../../dist/runner/parent/plan/build-plan.js';
import { Project } from '../../support/project.js';

export const OURS = "import { test } from 'everycheck/test';";
export const VITEST = "import { test } from 'vitest';";
export const NODE = "import { test } from 'node:test';";
export const GLOBALS = "it('t', () => {});";

const nameIn = (home, file) => relative(home, file).replaceAll(sep, '/');

/** `takes` and `ignores` are patterns for paths from `home`. */
function configOf(home, { takes = /\.test\./, ignores = /^$/, source, projects, ...rest } = {}) {
  const files = walk(home, (name) => name === 'node_modules').filter((file) => /\.[cm]?[jt]s$/.test(file));
  const isIgnored = (file) => ignores.test(nameIn(home, file));
  return {
    sources: source ? [join(home, source)] : [],
    flags: {},
    ignores: isIgnored,
    isChosenBy: (operand, file) => nameIn(home, file).includes(operand),
    testsIn: (folder) =>
      files.filter((file) => file.startsWith(folder + sep) && takes.test(nameIn(home, file)) && !isIgnored(file)),
    projects: projects?.map(({ name, folder = '.', ...own }) => ({
      name,
      root: join(home, folder),
      imported: configOf(join(home, folder), own),
    })),
    ...rest,
  };
}

/** `configs` are by runner, or by `folder runner` for a package's. `from` is the working directory. */
export async function planOf(
  files,
  { configs = {}, flags = {}, operands = [], from = '.', command = 'test', ...rest } = {},
) {
  const project = files instanceof Project ? files : new Project(files);
  forgetSettingsFiles();
  const read = [];
  const readConfig = async (runner, { root }) => {
    const key = `${nameIn(project.root, root)} ${runner}`.trim();
    read.push(key);
    if (configs[key] instanceof Error) throw configs[key];
    return configOf(root, configs[key]);
  };
  const plan = await buildPlan({ command, flags, operands, workingFolder: project.path(from), ...rest }, readConfig);
  const profileOf = (name) => plan.profiles[plan.files.find(({ file }) => file === name).profile];
  const byFile = (describe) => Object.fromEntries(plan.files.map((entry) => [entry.file, describe(entry)]));
  return {
    ...plan,
    project,
    read,
    profileOf,
    names: plan.files.map(({ file }) => file),
    /** Each file's dialect, and after a slash the runner whose configuration loads it. */
    dialects: byFile(({ dialect, profile }) => `${dialect}/${plan.profiles[profile].options.dialect?.name ?? ''}`),
    cwds: byFile(({ cwd }) => cwd),
    reasons: byFile(({ reason }) => reason),
    note: plan.notes.join('\n'),
  };
}
