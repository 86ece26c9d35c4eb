const CONTEXT_LINES = 2;
const MAX_LINES = 40;
const LINE_WIDTH = 66;
/** Lines of each side that are aligned; the cost is the square of this. */
const ALIGNED_LINES = 500;

type DiffLine = [mark: ' ' | '-' | '+', text: string];

const INVISIBLE = /[\p{C}\p{M}\p{Zl}\p{Zp}]|[^\S ]/gu;
const ESCAPES: Record<string, string> = { '\t': '\\t', '\r': '\\r' };

function reveal(text: string): string {
  return text
    .replace(INVISIBLE, (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`)
    .replace(/ +$/, (spaces) => '·'.repeat(spaces.length));
}

/** Whether two unequal strings are too long, or too much alike, to tell apart by eye. */
export function wantsDiff(actual: string, expected: string): boolean {
  return [actual, expected].some((text) => text.length > 40 || text.search(INVISIBLE) >= 0);
}

function sharedStart(left: ArrayLike<string>, right: ArrayLike<string>): number {
  let count = 0;
  while (count < left.length && left[count] === right[count]) count++;
  return count;
}

/** Aligns lines by their longest common subsequence. */
function align(expected: string[], actual: string[]): DiffLine[] {
  const width = actual.length + 1;
  const table = new Uint16Array((expected.length + 1) * width);
  const common = (row: number, column: number): number => table[row * width + column] as number;
  for (let row = expected.length - 1; row >= 0; row--) {
    for (let column = actual.length - 1; column >= 0; column--) {
      table[row * width + column] =
        expected[row] === actual[column]
          ? common(row + 1, column + 1) + 1
          : Math.max(common(row + 1, column), common(row, column + 1));
    }
  }
  const rows: DiffLine[] = [];
  for (let row = 0, column = 0; row < expected.length || column < actual.length; ) {
    if (expected[row] === actual[column]) {
      rows.push([' ', expected[row++] as string]);
      column++;
    } else if (
      column === actual.length ||
      (row < expected.length && common(row + 1, column) >= common(row, column + 1))
    ) {
      rows.push(['-', expected[row++] as string]);
    } else rows.push(['+', actual[column++] as string]);
  }
  return rows;
}

/** Shows the part of a long line where it departs from its counterpart. */
function excerpt(text: string, counterpart: string | undefined): string {
  const differsAt = counterpart === undefined ? 0 : sharedStart(text, counterpart);
  const start = differsAt > LINE_WIDTH - 10 ? differsAt - LINE_WIDTH / 2 : 0;
  const end = start + LINE_WIDTH;
  return (start > 0 ? '…' : '') + reveal(text.slice(start, end) + (end < text.length ? '…' : ''));
}

/** The line that a removed or added one stands in for: the one at the same offset in the neighbouring run. */
function counterpartOf(rows: DiffLine[], index: number): string | undefined {
  let start = index;
  while (rows[start - 1] && rows[start - 1]?.[0] !== ' ') start--;
  let removed = 0;
  while (rows[start + removed]?.[0] === '-') removed++;
  const mark = rows[index]?.[0];
  const other = rows[mark === '-' ? index + removed : index - removed];
  return mark !== ' ' && other && other[0] !== ' ' && other[0] !== mark ? other[1] : undefined;
}

/** A bounded line diff, with invisible characters spelled out. */
export function diffText(actual: string, expected: string): string {
  const actualLines = actual.split('\n');
  const expectedLines = expected.split('\n');
  const shared = sharedStart(actualLines, expectedLines);
  const first = Math.max(0, shared - CONTEXT_LINES);
  const last = first + ALIGNED_LINES;
  const rows = align(expectedLines.slice(first, last), actualLines.slice(first, last));
  const isNearChange = (index: number): boolean =>
    rows.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(([mark]) => mark !== ' ');

  const lines = [`- expected, + actual${shared > 0 ? `; first difference on line ${shared + 1}` : ''}`];
  let complete = last >= Math.max(actualLines.length, expectedLines.length);
  for (const [index, [mark, text]] of rows.entries()) {
    if (!isNearChange(index)) continue;
    if (lines.length > MAX_LINES) {
      complete = false;
      break;
    }
    if (lines.length > 1 && !isNearChange(index - 1)) lines.push('  ⋮');
    lines.push(`${mark} ${text === '' && mark !== ' ' ? '(empty line)' : excerpt(text, counterpartOf(rows, index))}`);
  }
  if (!complete) lines.push('  ⋮ (the rest is not shown)');
  return lines.join('\n');
}
