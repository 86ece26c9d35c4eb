// The rows and titles of `each` and `for`.
import type { FileRun } from '../../../engine/file-run.js';
import { fillTitle, isTaggedTable, readTaggedTable, type TitleStyle, valueAt } from '../../common/runtime/each.js';
import { configOf, libraryOf, optionsOf } from './file.js';

export function rowsOf(table: unknown, cells: unknown[]): unknown[] {
  if (isTaggedTable(table)) return readTaggedTable(table, cells).rows;
  if (!Array.isArray(table)) throw new TypeError(`each and for take an array of rows, not ${typeof table}.`);
  return table;
}

function styleOf(run: FileRun): TitleStyle {
  const truncate = configOf(run).chaiConfig?.truncateThreshold;
  const { display } = libraryOf(run);
  return {
    letters: 'sdjifoOc',
    placeholder: (placeholder, value) =>
      placeholder === '%f' && Object.is(value, -0) ? '-0' : display.format(placeholder, value),
    field(path, values) {
      const [first] = values;
      const hasFields = typeof first === 'object' && first !== null && !Array.isArray(first);
      const isIndex = /^\d+$/.test(path) && optionsOf(run).version >= 3;
      if (!hasFields && !isIndex) return undefined;
      const item = isIndex ? valueAt(values, path) : undefined;
      const value = hasFields ? valueAt(first, path) : undefined;
      return display.objDisplay(value === undefined ? item : value, { truncate });
    },
  };
}

export function titleOfRow(run: FileRun, template: string, row: unknown, index: number): string {
  return fillTitle(template, Array.isArray(row) ? row : [row], index, styleOf(run));
}
