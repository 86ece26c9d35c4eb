/** How many insertions, deletions, changes and swaps of neighbours turn one word into the other. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, index) => index)];
  const at = (row: number, column: number): number => rows[row]?.[column] ?? Number.POSITIVE_INFINITY;
  for (let row = 1; row <= from.length; row++) {
    const costs = [row];
    rows.push(costs);
    for (let column = 1; column <= to.length; column++) {
      const isSwap = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      const change = at(row - 1, column - 1) + (from[row - 1] === to[column - 1] ? 0 : 1);
      costs.push(
        Math.min(
          change,
          at(row - 1, column) + 1,
          at(row, column - 1) + 1,
          isSwap ? at(row - 2, column - 2) + 1 : change,
        ),
      );
    }
  }
  return at(from.length, to.length);
}

/** "; did you mean x?" for the candidate nearest to a mistyped word, or nothing if none is near. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const limit = Math.min(3, Math.max(1, Math.floor(word.length / 3)));
  let best: { candidate: string; cost: number } | undefined;
  for (const candidate of candidates) {
    const isNear = Math.abs(candidate.length - word.length) <= limit;
    const edits = isNear ? distance(word.toLowerCase(), candidate.toLowerCase()) : Number.POSITIVE_INFINITY;
    const cost = Math.min(edits, word.length > 3 && candidate.includes(word) ? limit + 0.5 : edits);
    if (cost < limit + 1 && cost < (best?.cost ?? Number.POSITIVE_INFINITY)) best = { candidate, cost };
  }
  return best ? `; did you mean ${best.candidate}?` : '';
}
