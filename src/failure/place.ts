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
    file: file.replace(/^file:\/\/(?:\/(?=\w:))?(.+)/, (_, path) => decodeURIComponent(path)),
    line: Number(line),
    column: Number(column),
  };
}

type Traced = { message?: string; stack?: string | undefined };

/** The lines of an error's stack that name a place, innermost first. A message may quote another stack. */
function framesOf(error: Traced): string[] {
  return String(error.stack).replace(`: ${error.message}`, '').split('\n').filter(parseFrame);
}

export function placesOf(error: Traced): Place[] {
  return framesOf(error).map(parseFrame) as Place[];
}

/** The calls that led to the place of an error, without those inside Node or this package. */
export function callersOf(error: Traced): string[] {
  return framesOf(error)
    .slice(1)
    .flatMap((text) => (/[ (]node:|everycheck.dist/.test(text) ? [] : text.trim()));
}

/** `file:line:column`, as editors and terminals link it. */
export function formatPlace({ file, line, column }: Partial<Place>): string {
  return `${file}:${line}:${column}`;
}
