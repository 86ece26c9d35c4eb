import { readText } from '../../../compiler/project/read-text.js';

interface Position {
  line: number;
  column: number;
}

const TITLE = /\((?=(['"`])((?:(?!\1).)*)\1,)/g;

/** Each title in a file, with no position if it stands on several lines. */
function readTitles(path: string): Map<string, Position | undefined> {
  const titles = new Map<string, Position | undefined>();
  try {
    const lines = readText(path).split(/\r\n?|\n/);
    for (const [index, text] of lines.entries()) {
      const position = { line: index + 1, column: text.search(/\S/) + 1 };
      for (const [, , title = ''] of text.matchAll(TITLE))
        titles.set(title, titles.has(title) && titles.get(title) !== position ? undefined : position);
    }
  } catch {
    // The file has gone.
  }
  return titles;
}

/** Makes a lookup of where a test's title stands, if that is plain to see. A timeout or a crash has no stack to go by. */
export function createTitleFinder(path: string): (name: string) => Position | undefined {
  let titles: Map<string, Position | undefined> | undefined;
  return (name) => {
    titles ??= readTitles(path);
    return titles.get(name.split(' > ').pop() as string);
  };
}
