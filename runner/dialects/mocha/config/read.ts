// A Mocha project, in our terms.
import { resolve } from 'node:path';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { GlobalSetup, ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { COMPILER } from '../../common/compiler-modules.js';
import { type Call, readCalls, withNodeFlags } from '../../common/config/calls.js';
import { reviewOptions } from '../../common/config/keys.js';
import { findModule, loadsPlainly } from '../../common/config/node-flags.js';
import type { MochaOptions } from '../options.js';
import { COMMAND_LINE } from './command-line.js';
import { readCompilers } from './compilers.js';
import { readConfiguration } from './configuration.js';
import { KEYS } from './options.js';
import { readReporter } from './reporter.js';
import { SpecFiles } from './spec-files.js';
import { flagsOf, isParallel, workerOptionsOf } from './translate.js';

const DEFAULT_TIMEOUT = 2000;

/** Where files do not share a process, the global fixtures of the required modules run in one of their own. */
function fixturesOf(required: string[]): GlobalSetup[] {
  const steps = [
    ...required.map((file) => ({ file, setup: 'mochaGlobalSetup', isOptional: true })),
    // Teardowns run last first, and Mocha's in the order of the modules.
    ...required.toReversed().map((file) => ({ file, teardown: 'mochaGlobalTeardown', isOptional: true })),
  ];
  return required.length > 0 ? [{ name: "Mocha's global fixtures", steps }] : [];
}

async function readCall(call: Call, settings: Settings): Promise<ImportedConfig> {
  const { root, config, globals } = settings;
  const configuration = await readConfiguration(call, root, config && resolve(settings.folderOf('config'), config));
  const { options, sources } = configuration;
  const { reporters, notes: reporterNotes = [] } = readReporter(configuration, root);
  const notes = [...reviewOptions(options.own(), KEYS, 'Mocha'), ...reporterNotes];
  // A typed -i may also be ours, for one file at a time.
  if (
    options.isOn('invert') &&
    !options.isOn('grep') &&
    !options.isOn('fgrep') &&
    !settings.runnerWords?.words.includes('-i')
  )
    throw new UsageError('Mocha\'s option "invert" needs "grep" or "fgrep"');

  const names = [
    ...(call.program === 'ts-mocha' ? ['ts-node/register/transpile-only', 'tsconfig-paths/register'] : []),
    ...options.list('require'),
  ];
  const find = (option: string) => (name: string) => findModule(name, root, `Mocha's option "${option}"`);
  const nodeFlags = [...call.nodeFlags, ...options.nodeFlags()];
  const compilers = await readCompilers([...names, ...nodeFlags], settings);
  const { tool, preloads = [], sources: compilerSources = [], typecheck, ...compiling } = compilers;
  const modules = [...preloads, ...names].filter((name) => !COMPILER.test(name)).map(find('require'));
  const required = tool ? [tool, ...modules] : modules;
  const first = options.list('file').map(find('file'));

  const finder = new SpecFiles(options, root, configuration.version[0] as number);
  const specs = options.list('spec');
  const found = (specs.length > 0 ? specs : ['./test']).map((spec) => finder.find(spec));
  for (const spec of specs.filter((_, index) => found[index]?.length === 0))
    notes.push(`no file matches Mocha's spec "${spec}"`);
  if (specs.length > 0 && settings.operands.length > 0 && process.env.npm_lifecycle_event === 'test')
    notes.push(`only the paths that were typed run; Mocha would add its spec ${specs.join(', ')}`);
  const ordered = options.isOn('sort') ? found.flat().sort() : found.flat();
  // With no other file, those of `file` are the tests.
  const hasOthers = ordered.some((file) => !first.includes(file) && !required.includes(file));
  const setUps = hasOthers ? [...required, ...first] : required;
  const withoutSetUps = (files: string[]): string[] => [...new Set(files)].filter((file) => !setUps.includes(file));
  const tests = withoutSetUps([...first, ...ordered]);

  // `--globals` keeps our isolation and our time limit.
  const sharesRegistry = !isParallel(options) && !globals;
  const isSplit = !sharesRegistry || settings.jobs !== undefined || settings.isolate !== undefined;
  const own = workerOptionsOf(configuration);
  const forWorker: MochaOptions = {
    ...own,
    ...compiling,
    loadsPlainly: names.length === 0 && loadsPlainly(nodeFlags),
    timeout: own.timeout ?? (globals ? undefined : DEFAULT_TIMEOUT),
    hasFixturesElsewhere: isSplit,
    lastRequired: globals ? undefined : required.at(-1),
  };
  // Mocha passes if it finds files, but no tests in them. A typed --grep that matches nothing is still a mistake.
  const mayBeEmpty = tests.length + settings.operands.length > 0 && !options.isOn('fail-zero') && !settings.grep;
  const imported: ImportedConfig = {
    sources: [...sources, ...compilerSources],
    notes,
    reporters,
    typecheck,
    flags: { ...flagsOf(options), import: setUps, ...(mayBeEmpty && { 'allow-empty': true }) },
    testsIn(folder) {
      if (folder === root) return tests;
      const within = tests.filter((file) => isWithin(file, folder));
      return within.length > 0 ? within : withoutSetUps(finder.find(folder));
    },
    ignores: (file) => finder.ignores(file) || setUps.includes(file),
    sharesRegistry,
    globalSetups: isSplit ? fixturesOf(modules) : [],
    ...(options.isOn('pass-on-failing-test-suite') && { failureStatus: 0 }),
    options: forWorker,
  };
  return withNodeFlags(imported, options.nodeFlags(), root);
}

export function readMocha(settings: Settings): Promise<ImportedConfig | undefined> {
  return readCalls(settings, COMMAND_LINE, (call) => readCall(call, settings));
}
