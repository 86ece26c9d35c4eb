// The tables and titles of `each`. Titles are the keys of snapshots, so each runner's own printer shows the values.

/** Whether `each` was called as the tag of a template. */
export function isTaggedTable(table: unknown): table is TemplateStringsArray {
  return Array.isArray(table) && 'raw' in table;
}

/** The rows of a tagged table, each an object with the headings for keys. Cells of an incomplete row are left over. */
export function readTaggedTable(
  strings: TemplateStringsArray,
  cells: unknown[],
): { headings: string[]; rows: Record<string, unknown>[]; leftOver: number } {
  const [firstLine = ''] = strings.join('').trim().split('\n');
  const headings = firstLine.split('|').map((heading) => heading.replace(/\s/g, ''));
  const width = headings.length;
  const rows = Array.from({ length: Math.floor(cells.length / width) }, (_, row) =>
    Object.fromEntries(headings.map((heading, column) => [heading, cells[row * width + column]])),
  );
  return { headings, rows, leftOver: cells.length % width };
}

/** How a runner prints values into a title. */
export interface TitleStyle {
  /** The letters that take a value after `%`. */
  letters: string;
  /** The text for a placeholder such as `%s`. Without one it stays as it is. */
  placeholder(placeholder: string, value: unknown, isMissing: boolean): string | undefined;
  /** The text for `$a.b`, given `a.b`. Without one it stays as it is. */
  field(path: string, values: readonly unknown[]): string | undefined;
}

/** Fills a title's placeholders and `$fields` from one row. `%#` counts rows from 0, and `%$` from 1. */
export function fillTitle(template: string, values: readonly unknown[], index: number, style: TitleStyle): string {
  const counters: Record<string, string> = { '%%': '%', '%#': `${index}`, '%$': `${index + 1}` };
  let used = 0;
  return template.replace(new RegExp(`%[%#$${style.letters}]|\\$([$\\w.]+)`, 'g'), (match, path?: string) => {
    if (path) return style.field(path, values) ?? match;
    return counters[match] ?? style.placeholder(match, values[used], used++ >= values.length) ?? match;
  });
}

/** What lies at a path such as `a.b` in a value. */
export function valueAt(value: unknown, path: string): unknown {
  return path.split('.').reduce((holder, key) => Object(holder)[key], value);
}
