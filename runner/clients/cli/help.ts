import { type Command, FLAG_GROUPS, type Flag, flagsOf } from '../../api.js';

const USAGE: Record<Command, string> = {
  test: `Usage: everycheck [paths or globs] [flags]

Runs **/*.{test,spec}.{ts,mts,cts,tsx,js,mjs,cjs,jsx}. A file named outright is
run whatever its name, and file:LINE runs the test at that line. Every flag can
also be a key under "everycheck" in package.json. In a Vitest, Jest or Mocha
project, that runner's flags work too.

Exit status: 0 nothing failed, 1 something failed, 2 wrong usage or no tests.

Other commands, each with its own --help:
  everycheck run [--release] FILE [ARGS]    run a program
  everycheck build SRC --out-dir OUT        compile for debug or release
  everycheck bench [paths]                  measure benchmarks
  everycheck mutate [source paths]          find faults that no test notices
  everycheck merge REPORT.json...           join the reports of shards`,
  run: `Usage: everycheck run [--release] FILE [ARGS]

Runs a TypeScript or JavaScript program, with its failed checks explained.
With test files, or with no file, it runs tests as "everycheck" does.`,
  build: `Usage: everycheck build SRC --out-dir OUT [--release]
       everycheck build SRC --in-place [--release]

Compiles a file or folder to JavaScript with source maps, and copies the rest.`,
  bench: `Usage: everycheck bench [paths or globs] [flags]

Measures the benchmarks of **/*.bench.*, one at a time.`,
  mutate: `Usage: everycheck mutate [source paths or globs] [flags]

Makes small faults in a copy of the source, and reports those that no test
notices. Without paths it takes the project's files that the tests load.`,
  merge: `Usage: everycheck merge REPORT.json... [flags]

Joins JSON reports. It refuses a set with a shard missing or doubled.`,
};

function lineOf(name: string, { value, isOptional, short, help }: Flag): string {
  const form = `${short ? `-${short}, ` : ''}--${name}${value ? (isOptional ? `[=${value}]` : ` ${value}`) : ''}`;
  return `  ${form.padEnd(24)}  ${help}\n`;
}

export function helpText(command: Command): string {
  const listed = flagsOf(command).filter(([, { isBorrowed, unlistedFor }]) => !isBorrowed && unlistedFor !== command);
  const groups = Object.entries(FLAG_GROUPS).flatMap(([title, group]) => {
    const lines = listed.flatMap(([name, flag]) => (name in group ? lineOf(name, flag) : []));
    return lines.length > 0 ? `${title}:\n${lines.join('')}` : [];
  });
  return [`${USAGE[command]}\n`, ...groups].join('\n');
}
