import { readText } from '../../../compiler/project/read-text.js';

/** Where a test's title stands in its file, if that is plain to see. A timeout or a crash has no stack to go by. */
export function titlePlace(path: string, name: string): { line: number; column: number } | undefined {
  const title = name.split(' > ').pop();
  const isTitled = (text: string): boolean => ["'", '"', '`'].some((mark) => text.includes(`(${mark}${title}${mark},`));
  try {
    const lines = readText(path).split(/\r\n?|\n/);
    const index = lines.findIndex(isTitled);
    if (index < 0 || index !== lines.findLastIndex(isTitled)) return undefined;
    return { line: index + 1, column: (lines[index] as string).search(/\S/) + 1 };
  } catch {
    // The file has gone.
    return undefined;
  }
}
