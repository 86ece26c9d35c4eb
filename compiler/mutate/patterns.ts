/** An escape, a class, the opening of a group, a quantifier, or any other character. */
const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|:|<)|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs;

function otherTokenFor(token: string): string | undefined {
  if (/^([$^*+?]|\{\d)/.test(token)) return '';
  if (/^\\[dswp]/.test(token)) return `\\${token.charAt(1).toUpperCase()}${token.slice(2)}`;
  if (/^\\[DSWP]/.test(token)) return `\\${token.charAt(1).toLowerCase()}${token.slice(2)}`;
  if (token.startsWith('[')) return token[1] === '^' ? `[${token.slice(2)}` : `[^${token.slice(1)}`;
  if (/^\(.*[=!]$/.test(token)) return token.slice(0, -1) + (token.endsWith('=') ? '!' : '=');
  return undefined;
}

function isValid(pattern: string, flags: string): boolean {
  try {
    return pattern !== '' && !!new RegExp(pattern, flags);
  } catch {
    return false;
  }
}

/** The literals that differ from a regular expression by one anchor, quantifier, class or lookaround. */
export function otherPatterns({ pattern, flags }: { pattern: string; flags: string }): string[] {
  return [...pattern.matchAll(TOKEN)].flatMap(({ 0: token, index }) => {
    const other = otherTokenFor(token);
    const changed = pattern.slice(0, index) + other + pattern.slice(index + token.length);
    return other !== undefined && isValid(changed, flags) ? `/${changed}/${flags}` : [];
  });
}
