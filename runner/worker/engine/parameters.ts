// Reads a function's text for the fields that one of its parameters takes apart. Loading a parser would cost more
// than most test files do.

const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[\s\S]*?\*\//,
    /'(?:\\[\s\S]|[^'\\])*'|"(?:\\[\s\S]|[^"\\])*"|`(?:\\[\s\S]|[^`\\])*`/,
    // A regular expression, where no division can stand.
    /\/(?<=[=(,:[]\s*\/)(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\\n[])+\//,
    /[\w$\u0080-\uffff]+|=>|\.\.\.|\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** The keys of the object pattern that is parameter number `position` of `fn`. `owner` names it in an error. */
export function namedFields(fn: (...parameters: never[]) => unknown, position: number, owner: string): string[] {
  const names: string[] = [];
  const open: string[] = [];
  let parameter = 0;
  let previous = '';
  let isInPattern = false;
  for (const [token] of Function.prototype.toString.call(fn).matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    // One parameter without parentheses.
    if (open.length === 0 && token === '=>') break;
    const startsItem = /^[,({]$/.test(previous);
    if (isInPattern && open.length === 2 && startsItem && token !== '}') {
      if (token === '...' || token === '[') {
        throw new TypeError(`${owner} must name each fixture that it takes: ... and [key] do not say which to make.`);
      }
      names.push(token.replace(/^['"]|['"]$/g, ''));
    }
    if (open.join('') === '(') {
      if (token === ')') break;
      if (token === ',') parameter++;
      isInPattern = token === '{' && startsItem && parameter === position;
    }
    if (/^[([{]$/.test(token)) open.push(token);
    else if (/^[)\]}]$/.test(token)) open.pop();
    previous = token;
  }
  return names;
}
