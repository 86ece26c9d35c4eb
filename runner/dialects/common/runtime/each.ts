// How Jest and Vitest both read the tables of `each`.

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

/** What lies at a path such as `a.b` in a value. */
export function valueAt(value: unknown, path: string): unknown {
  return path.split('.').reduce((holder, key) => Object(holder)[key], value);
}
