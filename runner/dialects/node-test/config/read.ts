// A project whose `test` script is `node --test`, in our terms.
import { relativePath } from '../../../../compiler/project/paths.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import type { GlobalSetup, ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { type Call, readCalls } from '../../common/config/calls.js';
import { type KeyTable, reviewOptions } from '../../common/config/keys.js';
import { findModule, loadsPlainly } from '../../common/config/node-flags.js';
import { type NodeTestOptions, patternOf } from '../options.js';
import { COMMAND_LINE } from './command-line.js';
import { testsFor, testsInFolder } from './test-files.js';

const COVERAGE_ADVICE = "Node's figures are not ours; use --coverage-min, or c8 everycheck";

export const KEYS: KeyTable = {
  used: [
    'test-concurrency',
    'test-force-exit',
    'test-global-setup',
    'test-isolation',
    'test-module-mocks',
    'test-name-pattern',
    'test-only',
    'test-random-seed',
    'test-randomize',
    'test-shard',
    'test-skip-pattern',
    'test-timeout',
    'test-update-snapshots',
  ],
  withoutBearing: {
    'it turns on what is always on here': ['test', 'test-snapshots'],
    'it shapes a report that has no threshold': [
      'test-coverage',
      'test-coverage-exclude',
      'test-coverage-include',
      'test-coverage-include-all',
    ],
    'the report and watch mode are ours': ['test-reporter', 'test-reporter-destination', 'watch'],
  },
  refused: {
    'test-coverage-branches': COVERAGE_ADVICE,
    'test-coverage-functions': COVERAGE_ADVICE,
    'test-coverage-lines': COVERAGE_ADVICE,
    'test-rerun-failures': 'use --failed',
    'test-tag-filter': 'use --test-name-pattern',
  },
};

function patternsOf({ options }: Call, flag: string): string[] | undefined {
  const patterns = (options[flag] || undefined) as string[] | undefined;
  try {
    patterns?.forEach(patternOf);
  } catch (error) {
    throw new UsageError(`--${flag} takes a regular expression: ${(error as Error).message}`);
  }
  return patterns;
}

function flagsOf({ options }: Call): FlagValues {
  const flags = {
    jobs: options['test-concurrency'] || undefined,
    shard: options['test-shard'],
    shuffle: options['test-random-seed'] ?? options['test-randomize'],
    update: options['test-update-snapshots'],
  };
  return Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
}

function globalSetupsOf({ options }: Call, root: string): GlobalSetup[] {
  const name = options['test-global-setup'];
  if (typeof name !== 'string') return [];
  const file = findModule(name, root, '--test-global-setup');
  const step = { file, setup: 'globalSetup', teardown: 'globalTeardown', isOptional: true };
  return [{ name: `--test-global-setup ${relativePath(root, file)}`, steps: [step] }];
}

/** Whether Node would look for TypeScript files too. */
function stripsTypes({ nodeFlags }: Call): boolean {
  const flag = nodeFlags.findLast((word) => /^--(no-)?(experimental-)?(strip|transform)-types$/.test(word));
  return flag ? !flag.startsWith('--no-') : !!Reflect.get(process.features, 'typescript');
}

const hasModuleMocks = ({ nodeFlags }: Call): boolean =>
  /test-module-mocks|config-file/.test(`${nodeFlags} ${process.env.NODE_OPTIONS}`);

function readCall(call: Call, root: string): ImportedConfig {
  const { options, operands } = call;
  const notes = reviewOptions(options, KEYS, 'Node');
  const files = options['test-reporter-destination'] as string[] | undefined;
  for (const file of files?.filter((name) => !/^std(out|err)$/.test(name)) ?? [])
    notes.push(`Node's reporters are not run, so ${file} is not written; use --reporter NAME=FILE`);
  const tests = testsFor(operands, root, stripsTypes(call));
  const hasNoFile = call.isScripted && tests.length === 0;
  if (hasNoFile) notes.push('node --test finds no file to run');
  const mayBeEmpty = hasNoFile || ['test-only', 'test-name-pattern', 'test-skip-pattern'].some((flag) => options[flag]);
  const sharesRegistry = options['test-isolation'] === 'none';
  const own: NodeTestOptions = {
    followsMarks: sharesRegistry,
    runsOnlyMarked: !!options['test-only'],
    lacksModuleMocks: call.isScripted && !options['test-module-mocks'] && !hasModuleMocks(call),
    stripsTypes: stripsTypes(call),
    loadsPlainly: call.isScripted && loadsPlainly(call.nodeFlags),
    dropsPendingWork: !!options['test-force-exit'],
    namePatterns: patternsOf(call, 'test-name-pattern'),
    skipPatterns: patternsOf(call, 'test-skip-pattern'),
    timeout: options['test-timeout'] as number | undefined,
  };
  return {
    sources: [],
    notes,
    // Node passes if it finds no file, or if its patterns leave no test.
    flags: { ...flagsOf(call), ...(mayBeEmpty && { 'allow-empty': true }) },
    testsIn(folder) {
      if (folder === root) return tests;
      const within = tests.filter((file) => isWithin(file, folder));
      return within.length > 0 ? within : testsInFolder(folder, stripsTypes(call));
    },
    needsImport: true,
    env: sharesRegistry ? {} : { NODE_TEST_CONTEXT: 'child-v8' },
    sharesRegistry,
    globalSetups: globalSetupsOf(call, root),
    options: own,
  };
}

export function readNodeTest(settings: Settings): Promise<ImportedConfig | undefined> {
  return readCalls(settings, COMMAND_LINE, async (call) => readCall(call, settings.root));
}
