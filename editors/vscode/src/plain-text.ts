// Names, messages and output come from the project. Each place in VS Code has its own markup, which they must not use.

export const oneLine = (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' ').trim();

/** In a label, `$(name)` is an icon. */
export function labelText(text: string): string {
  return oneLine(text).replace(/\$\((?=[\w~-]+\))/g, '\\$&') || '(no name)';
}

/** In a notification, `[text](command:name)` is a link. */
export function noticeText(text: string): string {
  return oneLine(text).replaceAll('](', '] (');
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROLS = /(\x1b\[[\d;]*m)|[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** The output of a run is a terminal, where escape sequences make links and erase text. Only colours stay. */
export function terminalText(text: string): string {
  return text.replace(CONTROLS, '$1').replaceAll('\n', '\r\n');
}
