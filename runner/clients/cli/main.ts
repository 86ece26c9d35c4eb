import { readBuild } from '../../../compiler/installation.js';
import { nodeFlags, startsInspector } from '../../../compiler/project/node-flags.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { parseArguments } from '../../parent/config/arguments.js';
import { readSettings } from '../../parent/config/settings.js';
import { loadMutation } from '../mutation/load.js';
import { standardOutput } from '../output/streams.js';
import { asSuite } from './as-suite.js';
import { helpText } from './help.js';
import { runTests } from './test.js';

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
  if (given.command === 'mutate') return loadMutation().mutate(readSettings(given));
  const settings = readSettings(given);
  if (given.command === 'build')
    return (await import('./build.js')).build({ ...settings, release: given.flags.release });
  if (given.command === 'merge') return (await import('./merge.js')).merge(settings);
  return given.command === 'bench' ? (await import('./bench.js')).runBenchmarks(settings) : runTests(settings);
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
