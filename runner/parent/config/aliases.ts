// The flags of `jest` and `vitest run`, so that a script changes by one word. They are rewritten as ours.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { UsageError } from '../../../compiler/project/usage-error.js';

interface Alias {
  /** Our words for it. A switch has the value `true` or `false`. */
  means(value: string): string[];
  takesValue?: true;
}

const valued = (name: string): Alias => ({ takesValue: true, means: (value) => [`--${name}=${value}`] });
const switched = (on: string[], off: string[] = []): Alias => ({ means: (value) => (value === 'false' ? off : on) });
const renamed = (name: string): Alias => switched([`--${name}`], [`--${name}=false`]);
/** For those that cannot change a verdict. */
const NEEDLESS = switched([]);
const NEEDLESS_VALUE: Alias = { takesValue: true, means: () => [] };

/** The number of workers that `maxWorkers` means, which may be a share of the cores. */
export function jobsFor(value: string): string {
  const share = (availableParallelism() * Number.parseFloat(value)) / 100;
  return value.endsWith('%') ? `${Math.max(1, Math.floor(share))}` : value;
}

/** By their names in lower case, without hyphens. */
const ALIASES: Record<string, Alias> = {
  t: valued('test-name-pattern'),
  testnamepattern: valued('test-name-pattern'),
  c: valued('config'),
  i: switched(['--jobs=1']),
  runinband: switched(['--jobs=1']),
  fileparallelism: switched([], ['--jobs=1']),
  maxworkers: { takesValue: true, means: (value) => [`--jobs=${jobsFor(value)}`] },
  passwithnotests: renamed('allow-empty'),
  testtimeout: valued('timeout'),
  updatesnapshot: renamed('update'),
  retry: valued('retries'),
  b: renamed('bail'),
  o: renamed('changed'),
  onlychanged: renamed('changed'),
  changedsince: valued('changed'),
  f: renamed('failed'),
  onlyfailures: renamed('failed'),
  watchall: renamed('watch'),
  run: switched(['--watch=false']),
  allowonly: renamed('allow-only'),
  randomize: renamed('shuffle'),
  'sequence.shuffle': renamed('shuffle'),
  collectcoverage: renamed('coverage'),
  'coverage.enabled': renamed('coverage'),
  cache: switched(['--no-cache=false'], ['--no-cache']),
  env: valued('environment'),
  testenvironment: valued('environment'),
  dom: switched(['--environment=happy-dom']),
  testpathpattern: { takesValue: true, means: (value) => [value] },
  testpathpatterns: { takesValue: true, means: (value) => [value] },
  selectprojects: valued('project'),
  coverageprovider: NEEDLESS_VALUE,
  minworkers: NEEDLESS_VALUE,
  workeridlememorylimit: NEEDLESS_VALUE,
  ...Object.fromEntries(
    'color colors detectopenhandles expand forceexit logheapusage runtestsbypath notify silent stacktrace watchman'
      .split(' ')
      .map((name) => [name, NEEDLESS]),
  ),
};

/** Ours that they turn off with `--no-`. */
const NEGATED = /^--no-(coverage|typecheck|watch|verbose)$/;

/** Ours that they give a value in the next word, which here would be a filter of files. Jest's `-w` counts workers. */
function joinedWithValue(word: string, next = ''): string | undefined {
  if (/^--(bail|ci|coverage|verbose|watch)$/.test(word) && /^(true|false)$/.test(next))
    return next === 'true' ? word : `${word}=false`;
  if (/^(-b|--bail)$/.test(word) && /^\d+$/.test(next)) return `--bail=${Number(next) || false}`;
  return word === '-w' && /^\d+%?$/.test(next) ? `--jobs=${jobsFor(next)}` : undefined;
}

/** The words of a command for tests, with the other runners' flags replaced. `isOurs` knows our own names. */
export function withoutAliases(words: string[], isOurs: (name: string) => boolean): string[] {
  const rest = [...words];
  const result: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') return [...result, word, ...rest];
    const [, typed = '', negation, name = '', joined] = /^(--?(no-)?([\w.-]+))(?:=(.*))?$/s.exec(word) ?? [];
    const key = name.length > 1 ? name.replaceAll('-', '').toLowerCase() : name;
    const alias = Object.hasOwn(ALIASES, key) && !isOurs(typed.slice(2)) ? ALIASES[key] : undefined;
    const pair = existsSync(rest[0] ?? '') ? undefined : joinedWithValue(word, rest[0]);
    if (pair) {
      result.push(pair);
      rest.shift();
    } else if (!alias) result.push(word.replace(NEGATED, '--$1=false'));
    else if (!alias.takesValue) {
      const value = joined ?? (/^(true|false)$/.test(rest[0] ?? '') ? (rest.shift() as string) : String(!negation));
      result.push(...alias.means(value));
    } else {
      const value = joined ?? (rest[0]?.startsWith('--') ? undefined : rest.shift());
      if (!value) throw new UsageError(`${typed} needs a value`);
      result.push(...alias.means(value));
    }
  }
  return result;
}
