// The rows and titles of `each` (jest-each). Titles are the keys of snapshots, so its quirks are kept.
import util from 'node:util';
import { isTaggedTable, readTaggedTable } from '../../common/runtime/each.js';
import type { Library } from './library.js';

const { format: formatAsNode } = util;
/** Stands for a percent sign that is no placeholder, until the title is whole. */
const PERCENT = '\u{f0000}';

export interface Row {
  title: string;
  values: readonly unknown[];
}

type Print = (value: unknown) => string;

/** What lies as far along a path as it leads. */
function deepestAt(value: unknown, [key, ...rest]: string[]): unknown {
  return key && Object.hasOwn(Object(value), key) ? deepestAt(Object(value)[key], rest) : value;
}

function fillFields(title: string, row: object, index: number, print: Print): string {
  const filled = title.replace(new RegExp(`\\$(${Object.keys(row).join('|')})[.\\w]*`, 'g'), (match) => {
    const value = deepestAt(row, match.slice(1).split('.'));
    return Object(value) === value ? print(value) : String(value);
  });
  return filled.replace('$#', `${index}`);
}

/** Each value in turn takes the first placeholder that is left. */
function fillPlaceholders(title: string, values: unknown[], index: number, print: Print, version: number): string {
  let filled = title.replaceAll('%%', PERCENT).replace('%#', `${index}`);
  if (version >= 30) filled = filled.replace('%$', `${index + 1}`);
  for (const given of values) {
    const value = typeof given === 'string' ? given.replaceAll('%', PERCENT) : given;
    const [placeholder] = /%[sdifjoOp]/.exec(filled) ?? [];
    if (placeholder) filled = placeholder === '%p' ? filled.replace('%p', print(value)) : formatAsNode(filled, value);
  }
  return filled.replaceAll(PERCENT, '%');
}

/** The tests of a table. A title has either placeholders or `$fields`, never both. */
export function expandTable(
  table: unknown,
  cells: unknown[],
  title: string,
  { format }: Library['format'],
  version: number,
): Row[] {
  const print: Print = (value) => format(value, { maxDepth: 1, min: true });
  const withFields = (rows: object[]): Row[] =>
    rows.map((row, index) => ({ title: fillFields(title, row, index, print), values: [row] }));
  if (!Array.isArray(table)) throw new TypeError('`.each` must be called with an array or a tagged template.');
  if (table.length === 0 || (isTaggedTable(table) && cells.length === 0))
    throw new Error('`.each` was called with an empty table.');
  if (isTaggedTable(table)) {
    const { headings, rows, leftOver } = readTaggedTable(table, cells);
    if (leftOver > 0) throw new Error(`The table's last row has too few cells for: ${headings.join(' | ')}`);
    return withFields(rows);
  }
  const hasLists = table.every(Array.isArray);
  const hasObjects = !hasLists && table.every((row) => typeof row === 'object' && row !== null);
  const placeholder = version < 28 ? /%[sdifjoOp]/ : /%[sdifjoOp#]/;
  if (hasObjects && !placeholder.test(title.replaceAll('%%', '')))
    return withFields(table).map((row) => ({ ...row, title: row.title.replaceAll('%%', '%') }));
  const rows: unknown[][] = hasLists ? table : table.map((row) => [row]);
  return rows.map((values, index) => ({ title: fillPlaceholders(title, values, index, print, version), values }));
}
