// Jest's flags as keys of its configuration, and its keys as our flags and global set-ups.
import { resolve } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import type { GlobalSetup } from '../../../parent/config/imported-config.js';
import type { Call } from '../../common/config/calls.js';
import { environmentNamed, type Fields, type JestOptions } from '../options.js';
import { type Context, findModule } from './configuration.js';
import { workersOf } from './jest-objects.js';
import { type Completed, type Configuration, invalid } from './options.js';

const IN_JSON = /^(coverageThreshold|globals|haste|moduleNameMapper|testEnvironmentOptions|transform)$/;

function parsed(key: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return invalid(key, `must be JSON, not ${text}`);
  }
}

/** The keys that a call's flags set (jest-config/src/setFromArgv.ts). `cwd` is where Jest is started. */
export function overridesOf({ options }: Call, cwd: string): Configuration {
  const { config: _, coverage, ...named } = options;
  const entries = Object.entries(named).map(([key, value]) => {
    if (IN_JSON.test(key)) return [key, parsed(key, String(value))];
    if (key === 'rootDir') return [key, resolve(cwd, String(value))];
    if (key !== 'collectCoverageFrom') return [key, value];
    return [key, (value as string[]).flatMap((text) => (text.startsWith('["') ? parsed(key, text) : text))];
  });
  return { ...Object.fromEntries(entries), ...(coverage !== undefined && { collectCoverage: coverage }) };
}

/** Jest matches names in either case, and Node 20 has no way to say so within a pattern. */
function inEitherCase(pattern: string): string {
  const swap = (letter: string): string => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase());
  return pattern.replace(/\\(?:u\w{4}|x\w\w|.)|\(\?<\w+>|\[((?:\\.|[^\]])*)\]|[a-z]/gi, (part, members?: string) => {
    if (members === undefined) return part.length === 1 ? `[${part}${swap(part)}]` : part;
    const letters = members.replace(/\\./g, '').match(/[a-z](-[a-z])?/gi) ?? [];
    return `[${members.replace(/(?<!\\)-$/, '\\-')}${letters.join('').replace(/[a-z]/gi, swap)}]`;
  });
}

/** `root` is the configuration that holds for all projects. Jest reads these keys from no other. */
export function flagsOf(
  root: Completed,
  { projectConfig }: JestOptions,
  call: Call,
  { settings }: Context,
  hasFiles: boolean,
): FlagValues {
  const { bail, all } = root;
  const pattern = settings['test-name-pattern'] ?? root.testNamePattern;
  const flags: FlagValues = {
    timeout: root.testTimeout,
    bail: typeof bail === 'string' ? Number(bail) || 1 : Number(bail ?? 0),
    jobs: workersOf(root),
    grep: pattern && inEitherCase(pattern),
    environment: environmentNamed(projectConfig.testEnvironment),
    import: [...projectConfig.setupFiles, ...projectConfig.setupFilesAfterEnv],
    coverage: root.collectCoverage,
    shard: root.shard,
    ci: root.ci,
    update: root.updateSnapshot,
    list: root.listTests || root.collectTests,
    changed: !all && (root.changedSince ?? root.onlyChanged),
    failed: !all && root.onlyFailures,
    related: root.findRelatedTests ? call.operands.map((path) => resolve(settings.root, path)) : undefined,
    'no-cache': !root.cache,
    // Jest passes if its pattern matches no name. One that was typed and matches nothing is still taken for a mistake.
    'allow-empty': root.passWithNoTests || (hasFiles && !!root.testNamePattern && !settings['test-name-pattern']),
    'allow-only': true,
  };
  return Object.fromEntries(Object.entries(flags).filter(([, value]) => value));
}

/** Set-up and teardown run in one process, since they hand things on through `globalThis`. */
export function globalSetupOf(
  configuration: Completed,
  options: JestOptions,
  { globalSetups }: Context,
): GlobalSetup | undefined {
  const { version, globalConfig, projectConfig, runsInBand } = options;
  const stepOf = (key: 'globalSetup' | 'globalTeardown', phase: Fields) => {
    const name = configuration[key];
    const file = name && findModule(name, key, configuration, version);
    return file ? [{ file, ...phase, arguments: [globalConfig, projectConfig] }] : [];
  };
  const own = [...stepOf('globalSetup', { setup: 'default' }), ...stepOf('globalTeardown', { teardown: 'default' })];
  const key = own.map(({ file }) => file).join();
  if (own.length === 0 || globalSetups.has(key)) return globalSetups.get(key);
  const name = own.map(({ file }) => relativePath(configuration.rootDir, file)).join(' and ');
  const file = bundlePath('jest-setup-globals');
  const steps = runsInBand ? [{ file, setup: 'remember' }, ...own, { file, setup: 'handOn' }] : own;
  return globalSetups.set(key, { name, steps }).get(key);
}
