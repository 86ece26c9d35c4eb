// A Mocha project, in our terms.
import { join, resolve } from 'node:path';
import { isRunnable, relativePath } from '../../../../compiler/project/paths.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { GlobalSetup, ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { createExclusion } from '../../../parent/plan/exclusion.js';
import { filesIn, isTestName, isWithin } from '../../../parent/plan/folders.js';
import { BDD_CALL, IMPORTS_OURS, leadingTo, textOf } from '../../../parent/plan/mentions.js';
import { readConfiguration } from './configuration.js';
import { listOf } from './options.js';
import { SpecFiles } from './spec-files.js';
import { COMPILER, flagsOf, nodeOptionsOf, workerOptionsOf } from './translate.js';

const MOCHA_TIMEOUT = 2000;
const TDD_CALL = /(?<![.\w])(suite|test)(\.\w+)?\s*\(/;
const IMPORTS_MOCHA = /\b(from|require)[\s(]*["']mocha["']/;
/** What a file does for the others, where all share one process. */
const PREPARES =
  /\bglobal(This)?(\.\w+|\[.*\])\s*=[^=]|Object\.assign\(global|^(before|after|beforeEach|afterEach|setup|teardown|suiteSetup|suiteTeardown)\(|^process\.env\.\w+\s*=[^=]|\bchai\b[^;\n]*\.(use|should)\(|["'](should|chai\/register[\w.-]*)["']/m;

function without(files: string[], others: string[]): string[] {
  const unwanted = new Set(others);
  return files.filter((file) => !unwanted.has(file));
}

function findModule(option: string, name: string, root: string): string {
  const importer = join(root, 'package.json');
  const [file] = [resolve(root, name), name].flatMap(
    (specifier) => resolveModule(specifier, importer, 'import') ?? resolveModule(specifier, importer, 'require') ?? [],
  );
  if (!file) throw new UsageError(`Mocha's option "${option}" names ${name}, which cannot be found`);
  return file;
}

function fixturesIn(required: string[], root: string): GlobalSetup[] {
  const owners = leadingTo(/\bmochaGlobal(Setup|Teardown)\b/, required);
  if (owners.length === 0) return [];
  const steps = [
    // All are loaded, since one may need what another has prepared.
    ...required.map((file) => ({ file, setup: 'mochaGlobalSetup', isOptional: true })),
    ...owners.toReversed().map((file) => ({ file, teardown: 'mochaGlobalTeardown', isOptional: true })),
  ];
  return [{ name: `global fixtures of ${owners.map((file) => relativePath(root, file)).join(', ')}`, steps }];
}

/** Reads a project's options for Mocha, unless none of its tests are Mocha's. */
export async function readMocha(settings: Settings): Promise<ImportedConfig | undefined> {
  const { root, globals, dialect, operands } = settings;
  // With --globals, the command has taken the place of the script.
  const { options, sources, env, notes } = await readConfiguration(root, !globals, settings.runnerWords?.words);
  if (globals && sources.length === 0 && !dialect) return undefined;
  const terrain = { root, isExcluded: createExclusion(settings) };
  const finder = new SpecFiles(options, terrain);
  const found = (finder.specs.length > 0 ? finder.specs : ['test']).map((spec) => finder.find(spec));
  const loaded = [...new Set(found.flat())];

  const call = options.get('ui')?.[0] === 'tdd' ? TDD_CALL : BDD_CALL;
  const named = operands.map((operand) => resolve(operand.replace(/(:\d+)+$/, ''))).filter(isRunnable);
  const candidates = [...named, ...(loaded.length > 0 ? loaded : filesIn(root, terrain).filter(isTestName))];
  const withTests = leadingTo(call, candidates);
  const forMocha = without(withTests, leadingTo(IMPORTS_OURS, withTests));
  const isOtherInterface = !/^[bt]dd$/.test(String(options.get('ui')?.[0] ?? 'bdd'));
  if (forMocha.length === 0 && !dialect && !globals && !isOtherInterface) return undefined;
  // A suite that runs without being recognised keeps its files, its time limit and its workers.
  const standsAlone = !dialect && (globals || leadingTo(IMPORTS_MOCHA, forMocha).length === forMocha.length);

  const workerOptions = workerOptionsOf(options, standsAlone ? undefined : MOCHA_TIMEOUT);
  const node = nodeOptionsOf(options);
  const required = [...node.preloads, ...listOf(options, 'require')]
    .filter((name) => !COMPILER.test(name))
    .map((name) => findModule('require', name, root));
  const first = listOf(options, 'file').map((name) => findModule('file', name, root));
  const firstTests = leadingTo(call, first);
  const preparing = without(loaded, withTests).filter(
    (file) => PREPARES.test(textOf(file)) && !IMPORTS_OURS.test(textOf(file)),
  );
  const setUps = [...required, ...without(first, firstTests), ...preparing];
  const tests = without([...firstTests, ...loaded], setUps);
  const unmatched = finder.specs.filter((_, index) => found[index]?.length === 0);
  // Mocha runs one file at a time, and suites share ports and folders on the strength of it.
  const isSerial = !standsAlone && !options.get('parallel')?.[0];

  return {
    sources,
    notes: [...notes, ...node.notes, ...unmatched.map((spec) => `no file matches Mocha's spec "${spec}"`)],
    flags: { globals: true, import: setUps, ...(isSerial && { jobs: 1 }), ...flagsOf(options) },
    testsIn(folder, ours) {
      const within = tests.filter((file) => isWithin(file, folder));
      const own = within.length > 0 || folder === root ? within : finder.find(folder);
      const keepsAll = standsAlone || (own.length === 0 && finder.specs.length === 0);
      const kept = keepsAll ? ours : leadingTo(IMPORTS_OURS, ours);
      return without([...own, ...kept.filter((file) => !finder.ignores(file))], setUps);
    },
    ignores: (file) => finder.ignores(file),
    globalSetups: fixturesIn(required, root),
    env,
    nodeFlags: node.nodeFlags,
    options: workerOptions,
  };
}
