// Reads a runner's configuration once for each time that the project calls that runner.
import { join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { type CommandLine, parseWords } from './command-line.js';
import { isMeasured } from './measuring-tool.js';
import { sortNodeFlags, takeNodeFlag } from './node-flags.js';
import { wordsOf } from './shell.js';
import { callsOf, readTestScript, type ScriptCall } from './test-script.js';

/** One call of a runner: its words in the `test` script, and then those of its flags that were typed. */
export interface Call {
  /** By the names in the runner's table. A subkey stays in the name, as in `coverage.provider`. */
  options: Record<string, unknown>;
  /** Those of the script. Typed ones are in the settings. */
  operands: string[];
  /** What the script runs, such as `jest` or `react-scripts`. */
  program: string;
  /** From `node …` and NODE_OPTIONS in the script, each as one word. */
  nodeFlags: string[];
  isScripted: boolean;
}

type Read = (call: Call) => Promise<ImportedConfig | undefined>;

/** Does some work with these variables set. */
export async function withVariables<Result>(env: Record<string, string>, work: () => Promise<Result>): Promise<Result> {
  const before = { ...process.env };
  Object.assign(process.env, env);
  try {
    return await work();
  } finally {
    for (const name of Object.keys(env)) {
      if (before[name] === undefined) delete process.env[name];
      else process.env[name] = before[name];
    }
  }
}

function flagsIn(text: string): string[] {
  const [words, flags] = [wordsOf(text), [] as string[]];
  while (words.length > 0) flags.push(takeNodeFlag(words));
  return flags;
}

/** Adds what Node's flags mean to a configuration and to those of its projects. */
export function withNodeFlags(imported: ImportedConfig, flags: string[], root: string): ImportedConfig {
  const { nodeFlags, preloads, env, sources } = sortNodeFlags(flags, root);
  return inEveryProject(imported, (own) => ({
    ...own,
    sources: [...own.sources, ...sources],
    flags: preloads.length > 0 ? { ...own.flags, import: [...preloads, ...(own.flags.import ?? [])] } : own.flags,
    env: { ...env, ...own.env },
    nodeFlags: [...nodeFlags, ...(own.nodeFlags ?? [])],
  }));
}

function inEveryProject(imported: ImportedConfig, change: (own: ImportedConfig) => ImportedConfig): ImportedConfig {
  const projects = imported.projects?.map((project) =>
    project.imported ? { ...project, imported: inEveryProject(project.imported, change) } : project,
  );
  return { ...change(imported), ...(projects && { projects }) };
}

async function readCall(script: ScriptCall | undefined, settings: Settings, table: CommandLine, read: Read) {
  const { root, runnerWords } = settings;
  const { words = [], program = table.runner, env: { NODE_OPTIONS = '', ...variables } = {} } = script ?? {};
  const typed = runnerWords?.runner === table.runner ? runnerWords.words : [];
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const parsed = parseWords(words.toSpliced(end, 0, ...typed), table);
  const nodeFlags = [...flagsIn(NODE_OPTIONS), ...(script?.nodeFlags ?? []), ...parsed.nodeFlags];
  const env = { ...sortNodeFlags(nodeFlags, root).env, ...variables };
  const imported = await withVariables(env, () => read({ ...parsed, program, nodeFlags, isScripted: !!script }));
  if (!imported) return undefined;
  const hasBearing = words.length + nodeFlags.length + Object.keys(env).length > 0;
  const sources = [...new Set([...imported.sources, ...(hasBearing ? [join(root, 'package.json')] : [])])];
  const [tool] = script?.measuredBy ?? [];
  const measuring = tool && !isMeasured() ? [`coverage is not measured; for that, run: ${tool} everycheck`] : [];
  const noted = { ...imported, sources, notes: [...(imported.notes ?? []), ...measuring] };
  const withEnv = inEveryProject(noted, (own) => ({ ...own, env: { ...variables, ...own.env } }));
  return withNodeFlags(withEnv, nodeFlags, root);
}

/** Several calls are so many projects, numbered in the order of the script. */
function asProjects(configurations: ImportedConfig[], { runner }: CommandLine, root: string): ImportedConfig {
  const projects = configurations.flatMap((imported, index) => {
    const name = `${runner} ${index + 1}`;
    const own = imported.projects?.map((project) => ({ ...project, name: `${name} ${project.name ?? ''}`.trim() }));
    return own ?? [{ name, root, imported }];
  });
  return { sources: [...new Set(configurations.flatMap(({ sources }) => sources))], flags: {}, projects };
}

/**
 * Calls `read` for each call of the runner in the `test` script, or once if there is none. The script's variables are
 * set meanwhile. They and Node's flags are added to the result.
 */
export async function readCalls(
  settings: Settings,
  table: CommandLine,
  read: Read,
): Promise<ImportedConfig | undefined> {
  const { root } = settings;
  const script = readTestScript(nearestPackage(root)?.contents ?? {}, root);
  const calls = callsOf(script, table.runner, table.title);
  const configurations: ImportedConfig[] = [];
  for (const call of calls.length > 0 ? calls : [undefined]) {
    const imported = await readCall(call, settings, table, read);
    if (imported) configurations.push(imported);
  }
  const imported = configurations.length > 1 ? asProjects(configurations, table, root) : configurations[0];
  if (!imported || calls.length === 0 || script.otherSteps.length === 0) return imported;
  const steps = script.otherSteps.map((words) => `"${words.join(' ')}"`).join(', ');
  return { ...imported, notes: [...(imported.notes ?? []), `these steps of the "test" script are not run: ${steps}`] };
}
