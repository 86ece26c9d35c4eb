// The rows and titles of `each` and `for`. Titles are the keys of snapshots, so each version's quirks are kept
// (formatTitle in suite.ts of @vitest/runner).
import type { FileRun } from '../../../engine/index.js';
import { isTaggedTable, readTaggedTable, valueAt } from '../../common/runtime/each.js';
import { configOf, libraryOf, optionsOf } from './file.js';

const DEFAULT_TRUNCATION = 40;
const PLACEHOLDER = /(%[sdjifoOc%])/;

export function rowsOf(table: unknown, cells: unknown[]): unknown[] {
  if (isTaggedTable(table)) return readTaggedTable(table, cells).rows;
  if (!Array.isArray(table)) throw new TypeError(`each and for take an array of rows, not ${typeof table}.`);
  return table;
}

/** How a value is shown for `$name`, and for a placeholder such as `%s`. */
function printersOf(run: FileRun): [(value: unknown) => string, (template: string, values: unknown[]) => string] {
  const { chaiConfig, taskTitleValueFormatTruncate: truncate = DEFAULT_TRUNCATION } = configOf(run);
  const { objDisplay, format, inspect, truncateString } = libraryOf(run).display;
  if (objDisplay)
    return [
      (value) => objDisplay(value, { truncate: chaiConfig?.truncateThreshold }),
      (template, values) => format(template, ...values),
    ];
  const showText = (text: string): string => (truncate ? truncateString(text, truncate) : text);
  return [
    (value) => (typeof value === 'string' ? showText(value) : inspect(value, { truncate })),
    (template, values) => format([template, ...values], { truncate }),
  ];
}

export function titleOfRow(run: FileRun, given: string, row: unknown, index: number): string {
  const { version } = optionsOf(run);
  const [show, format] = printersOf(run);
  const values = Array.isArray(row) ? row : [row];
  const [first] = values;
  const hasFields = typeof first === 'object' && first !== null && !Array.isArray(first);
  const fillFields = (text: string): string =>
    text.replace(version < 5 ? /\$([$\w.]+)/g : /\$([$\p{ID_Continue}.]+)/gu, (match, path: string) => {
      const isIndex = /^\d+$/.test(path) && version >= 3;
      if (!hasFields && !isIndex) return match;
      const value = hasFields ? valueAt(first, path) : undefined;
      return show(value === undefined && isIndex ? valueAt(values, path) : value);
    });
  const counters: Record<string, string> = { '%#': `${index}`, '%$': version < 3 ? '%$' : `${index + 1}` };
  let floats = 0;
  const template = given.replace(/%[%#$f]/g, (sign) =>
    sign === '%f' && Object.is(values[floats++], -0) ? '-%f' : (counters[sign] ?? sign),
  );
  if (version < 4) return fillFields(format(template, values.slice(0, template.split('%').length - 1)));
  // The odd parts are the placeholders.
  const parts = template.split(PLACEHOLDER);
  return parts.map((part, at) => (at % 2 === 1 ? format(part, [values[(at - 1) / 2]]) : fillFields(part))).join('');
}
