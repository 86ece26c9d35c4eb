const LEADING_COMMENTS = /^(?:#!.*|\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/;
const DIRECTIVE = /@(?:(?:vitest|jest)-)?environment[ \t]+([^\s*]+)/;

/** The environment that a comment at the top of a test file names, as in `// @environment jsdom`. */
export function environmentNamedIn(text: string): string | undefined {
  return text.includes('environment') ? DIRECTIVE.exec(LEADING_COMMENTS.exec(text)?.[0] ?? '')?.[1] : undefined;
}
