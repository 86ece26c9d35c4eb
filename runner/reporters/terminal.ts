import { stripVTControlCharacters } from 'node:util';

/** Where a reporter writes: stdout or a file. */
export interface Output {
  write(text: string): void;
  hasColor: boolean;
  /** The width, where it is a terminal. */
  columns?: number | undefined;
}

export function usesColor(isTerminal: boolean): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR === undefined ? isTerminal && TERM !== 'dumb' : !/^(0|false)$/.test(FORCE_COLOR);
}

/** Drops colour codes, and spells out what else a terminal would act on or XML forbids. Tabs and newlines stay. */
export function printable(text: string): string {
  return stripVTControlCharacters(text)
    .replaceAll('\r\n', '\n')
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, (character) =>
      character === '\r' ? '\\r' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

export function oneLine(text: string): string {
  return printable(text).replaceAll('\n', '\\n');
}

export function indent(lines: string[], margin: string): string[] {
  return lines.map((line) => (line === '' ? margin.trimEnd() : margin + line));
}

/** A text with the name of its project before it, in a workspace. */
export function inProject(text: string, project: string | undefined): string {
  return project === undefined ? text : `[${project}] ${text}`;
}

/** A test's project, file and name on one line, or without the name where the file is the test. */
export function titleOf({ file, name, project }: { file: string; name?: string; project?: string }): string {
  return oneLine(inProject(name === undefined || name === file ? file : `${file} > ${name}`, project));
}
