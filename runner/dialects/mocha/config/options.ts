// Mocha's options, from objects and from command lines, under their full names.

/** The values given for each option, the strongest first. */
export type Options = Map<string, unknown[]>;

// biome-ignore format: a table
const ALIASES = new Map(Object.entries({
  _: 'spec', A: 'async-only', b: 'bail', c: 'color', colors: 'color', C: 'color', f: 'fgrep', globals: 'global', g: 'grep',
  exclude: 'ignore', i: 'invert', j: 'jobs', n: 'node-option', p: 'parallel', R: 'reporter', O: 'reporter-option',
  'reporter-options': 'reporter-option', r: 'require', s: 'slow', S: 'sort', t: 'timeout', timeouts: 'timeout', u: 'ui',
  w: 'watch', compilers: 'require',
}));

const TAKES_VALUE =
  /^(config|extension|f?grep|file|global|ignore|import|jobs|loader|node-option|opts|package|reporter(-option)?|require|retries|slow|spec|timeout|ui|watch-(files|ignore))$/;

function entryOf(key: string, value: unknown): [string, unknown] {
  const name = key.length > 1 ? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`) : key;
  if (name.startsWith('no-') && value === true) return entryOf(name.slice(3), false);
  return [ALIASES.get(name) ?? name, value];
}

/** Joins sets of options, of which the first is the strongest. */
export function joinOptions(sets: [key: string, value: unknown][][]): Options {
  const options: Options = new Map();
  for (const [name, value] of sets.flat().map(([key, given]) => entryOf(key, given)))
    if (value !== undefined && value !== null) options.set(name, [...(options.get(name) ?? []), value].flat());
  return options;
}

/** The words of a command line, as a shell splits them. Operators such as && are words too. */
export function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|[^\s"'&|;<>])+|[&|;<>]+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

/** The options in Mocha's arguments. */
export function optionsIn(words: string[]): [string, unknown][] {
  const entries: [string, unknown][] = [];
  for (let index = 0; index < words.length; index++) {
    const [, key, joined] = /^--?([^=]+)(?:=(.*))?$/s.exec(words[index] as string) ?? [];
    if (key === undefined) entries.push(['spec', words[index]]);
    else if (key === '-') continue;
    else if (TAKES_VALUE.test(entryOf(key, '')[0])) entries.push([key, joined ?? words[++index]]);
    else entries.push([key, joined === undefined || joined === 'true' || (joined !== 'false' && joined)]);
  }
  return entries;
}

/** The values of an option that is a list, each of which may hold several with commas between. */
export function listOf(options: Options, name: string): string[] {
  return [...new Set((options.get(name) ?? []).flatMap((value) => String(value).split(/ *, */)))];
}
