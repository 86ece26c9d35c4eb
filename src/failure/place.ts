/** A position in a source file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Reads one line of a stack trace, in the form of V8 or of Firefox and Safari. */
export function parseFrame(text: string): Place | undefined {
  const match =
    /^\s+at (?:.*? \((.+):(\d+):(\d+)\)|(?:async )?(.+):(\d+):(\d+))$/.exec(text) ??
    /^\S*@(.+):(\d+):(\d+)$/.exec(text);
  if (!match) return undefined;
  const [file = '', line, column] = match.slice(1).filter(Boolean);
  return {
    file: file.startsWith('file://') ? decodeURIComponent(file.replace(/^file:\/\/(\/(?=\w:))?/, '')) : file,
    line: Number(line),
    column: Number(column),
  };
}

/** The places in an error's stack, innermost first. A message that quotes another stack is passed over. */
export function placesOf(error: { message?: string; stack?: string | undefined }): Place[] {
  return String(error.stack)
    .replace(`: ${error.message}`, '')
    .split('\n')
    .flatMap((text) => parseFrame(text) ?? []);
}

/** `file:line:column`, as editors and terminals link it. */
export function formatPlace({ file, line, column }: Partial<Place>): string {
  return `${file}:${line}:${column}`;
}
