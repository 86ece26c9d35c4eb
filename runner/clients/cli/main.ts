import { realpathSync } from 'node:fs';
import { bundlePath, readBuild } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { nodeFlags, startsInspector } from '../../../compiler/project/node-flags.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { parseArguments, readSettings } from '../../api.js';
import { loadMutation } from '../mutation/load.js';
import { standardOutput } from '../output/streams.js';
import { asSuite } from './as-suite.js';
import { coverageToolFor } from './coverage-tool.js';
import { delegate } from './delegate.js';
import { helpText } from './help.js';
import { runTests } from './test.js';

const loadCompare = lazily<typeof import('../compare/compare.js')>(bundlePath('compare'));

async function main(): Promise<number> {
  const words = process.argv.slice(2);
  const given = asSuite(words) ?? parseArguments(words);
  if (given.flags.help || given.flags.version) {
    standardOutput().write(given.flags.help ? helpText(given.command) : `${readBuild().version}\n`);
    return 0;
  }
  // A debugger is wanted for the tests or the program, whose process needs the port that this one was given.
  if (nodeFlags().some(startsInspector)) process.getBuiltinModule('node:inspector').close();
  // `run` and `build` make programs, and a suite's `release` setting must not decide how.
  if (given.command === 'run') return (await import('./run.js')).runProgram(given);
  // Modules are known by their real paths, and Windows leaves a junction in `process.cwd()`.
  const request = { ...given, workingFolder: realpathSync.native(process.cwd()) };
  const settings = readSettings(request);
  if (given.command === 'mutate') return loadMutation().mutate(settings);
  if (given.command === 'build')
    return (await import('./build.js')).build({ ...settings, release: given.flags.release });
  if (given.command === 'merge') return (await import('./merge.js')).merge(settings);
  if (given.command === 'bench') return (await import('./bench.js')).runBenchmarks(settings);
  if (settings.compare) return loadCompare().compare(settings);
  const tool = coverageToolFor(settings);
  return tool ? delegate([...tool, process.execPath, ...process.argv.slice(1)]) : runTests(settings);
}

// If the event loop runs dry before there is a verdict, that is no pass.
process.exitCode = 1;
main().then(
  (status) => {
    process.exitCode = status;
  },
  (error) => {
    const isUsage = error instanceof UsageError;
    process.stderr.write(`everycheck: ${isUsage ? error.message : error?.stack}\n`);
    process.exit(isUsage ? 2 : 1);
  },
);
