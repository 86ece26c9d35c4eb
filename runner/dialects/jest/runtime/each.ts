// The rows and titles of `each`.
import util from 'node:util';
import { fillTitle, isTaggedTable, readTaggedTable, type TitleStyle } from '../../common/runtime/each.js';
import type { Library } from './library.js';

const { format: formatAsNode } = util;
const PLACEHOLDER = /%[sdifjoOp]/;

export interface Row {
  title: string;
  values: readonly unknown[];
}

function rowsOf(table: unknown, cells: unknown[]): unknown[][] {
  if (!Array.isArray(table)) throw new TypeError('`.each` must be called with an array or a tagged template.');
  if (!isTaggedTable(table)) return table.every(Array.isArray) ? table : table.map((row) => [row]);
  const { headings, rows, leftOver } = readTaggedTable(table, cells);
  if (leftOver > 0) throw new Error(`The table's last row has too few cells for: ${headings.join(' | ')}`);
  return rows.map((row) => [row]);
}

/** What lies as far along a path as it leads. */
function deepestAt(value: unknown, [key = '', ...rest]: string[]): unknown {
  return Object.hasOwn(Object(value), key) ? deepestAt(Object(value)[key], rest) : value;
}

/** The tests of a table. A title has either placeholders or `$fields`, never both. */
export function expandTable(table: unknown, cells: unknown[], title: string, { format }: Library['format']): Row[] {
  const rows = rowsOf(table, cells);
  if (rows.length === 0) throw new Error('`.each` was called with an empty table.');
  const print = (value: unknown): string => format(value, { maxDepth: 1, min: true });
  const hasObjects = (): boolean =>
    (table as unknown[]).every((row) => typeof row === 'object' && row !== null) &&
    !(table as unknown[]).every(Array.isArray);
  const hasFields = isTaggedTable(table) || (!PLACEHOLDER.test(title.replaceAll('%%', '')) && hasObjects());
  const style: TitleStyle = {
    letters: 'sdifjoOp',
    placeholder: (placeholder, value, isMissing) =>
      isMissing ? undefined : placeholder === '%p' ? print(value) : formatAsNode(placeholder, value),
    field: () => undefined,
  };
  const fillFields = (row: object, index: number): string =>
    (isTaggedTable(table) ? title : title.replaceAll('%%', '%')).replace(/\$(#|\w[\w.]*)/g, (match, path: string) => {
      if (path === '#') return `${index}`;
      if (!Object.keys(row).some((key) => path.startsWith(key))) return match;
      const value = deepestAt(row, path.split('.'));
      return Object(value) === value ? print(value) : String(value);
    });
  return rows.map((values, index) => ({
    title: hasFields ? fillFields(values[0] as object, index) : fillTitle(title, values, index, style),
    values,
  }));
}
