/** The entry whose key, with at most one `*`, fits a name best, as in `paths` and `exports`. `middle` is what `*` took. */
export function bestMatch<Target>(
  table: Record<string, Target>,
  name: string,
): { target: Target; middle: string } | undefined {
  return Object.entries(table)
    .flatMap(([pattern, target]) => {
      const [before = '', after] = pattern.split('*');
      if (after === undefined) return pattern === name ? [{ target, rank: Infinity, middle: '' }] : [];
      const fits = name.length >= pattern.length - 1 && name.startsWith(before) && name.endsWith(after);
      return fits
        ? [{ target, rank: before.length, middle: name.slice(before.length, name.length - after.length) }]
        : [];
    })
    .sort((left, right) => right.rank - left.rank)[0];
}
