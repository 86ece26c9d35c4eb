// The flags that Node itself was started with.

/** Those of NODE_OPTIONS, where double quotes hold a value together, and then those of the command line. */
export function nodeFlags(): string[] {
  const words = process.env.NODE_OPTIONS?.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? [];
  const unquote = (_: string, quoted: string): string => quoted.replace(/\\(.)/g, '$1');
  return [...words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/g, unquote)), ...process.execArgv];
}

export function startsInspector(flag: string): boolean {
  return /^--inspect(-brk|-wait)?(=|$)/.test(flag);
}

/** The conditions that `--conditions` or `-C` add for `exports` and `imports`. */
export function customConditions(): string[] {
  return nodeFlags().flatMap((flag, index, flags) =>
    /^(--conditions|-C)$/.test(flags[index - 1] ?? '') ? flag : (/^--conditions=(.*)/.exec(flag)?.[1] ?? []),
  );
}
