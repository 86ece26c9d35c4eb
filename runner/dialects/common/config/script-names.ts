// A quick look at which runners a `test` script names. It only decides whose reader is worth loading.

export type RunnerName = 'vitest' | 'jest' | 'mocha' | 'node-test';

const MENTIONS: Record<RunnerName, RegExp> = {
  vitest: /node_modules\/vitest\/|(?<![\w.:-])vitest(\.mjs)?(?![\w./:-])/,
  jest: /node_modules\/jest(-cli)?\/|(?<![\w.:-])(jest(\.js)?(?![\w./:-])|(react-scripts|craco|react-app-rewired) +test\b)/,
  mocha: /(?<![\w.:-])(_|ts-)?mocha(\.js)?(?![\w./:-])/,
  'node-test': /\b(node|tsx)\b[^&|;\n]* --test(?![\w-])/,
};

export function scriptsOf(manifest: Record<string, unknown>): Record<string, string> {
  const entries = Object.entries((manifest.scripts ?? {}) as object);
  return Object.fromEntries(entries.filter(([, text]) => typeof text === 'string'));
}

/** The names of the scripts that a word of `npm-run-all` stands for: `*` is one part of a name, and `**` any. */
export function scriptsMatching(word: string, scripts: Record<string, string>): string[] {
  if (!word.includes('*')) return Object.hasOwn(scripts, word) ? [word] : [];
  const source = word.replace(/\*\*?|[^\w]/g, (sign) => ({ '**': '.*', '*': '[^:]*' })[sign] ?? `\\${sign}`);
  return Object.keys(scripts).filter((name) => new RegExp(`^${source}$`).test(name));
}

/** The runners that the `test` script names, or a script that it runs. None once it calls everycheck. */
export function runnersInScript(manifest: Record<string, unknown>): RunnerName[] {
  const scripts = scriptsOf(manifest);
  const reached = new Set(scriptsMatching('test', scripts));
  for (const name of reached) {
    const steps =
      scripts[name]?.match(/(\b(p?npm|yarn|bun|npm-run-all2?|run-[sp]|concurrently)|--run)\b[^&|;]*/g) ?? [];
    const words = steps.flatMap((step) => step.split(/[\s"']+(?:p?npm:|yarn:)?/));
    for (const word of [`pre${name}`, ...words, `post${name}`])
      for (const other of scriptsMatching(word, scripts)) reached.add(other);
  }
  const text = [...reached].map((name) => scripts[name]).join('\n');
  if (/(?<![\w.:-])everycheck(\.cjs)?(?![\w./:-]| +(build|bench|mutate)\b)/.test(text)) return [];
  return (Object.keys(MENTIONS) as RunnerName[]).filter((runner) => MENTIONS[runner].test(text));
}
