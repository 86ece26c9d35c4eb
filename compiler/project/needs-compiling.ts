// Tells from the text alone whether the compiler would change a script, so that most need not be parsed.

/** Modules, new syntax, JSX, checks to explain, and calls to hoist. */
const MAY_CHANGE = /everycheck|\b(?:import|export|using|await|jest|vi)\b|<\/|\/>/;
/** A test may return a comparison. */
const COMPARES = /[=!]=|<|[^=]>|\bin(?:stanceof)?\b/;
/** A test's title is prose, in which such words are common. Nothing in it may end a comment or a template. */
const TITLE = /^[ \t]*(?:it|test|describe|context|suite)\((?:'[^'\\\n`$*]*'|"[^"\\\n`$*]*")/gm;

/** False only for CommonJS that means the same to Node as it would after compiling. */
export function needsCompiling(text: string, isTest: boolean): boolean {
  const code = isTest ? text.replace(TITLE, '') : text;
  return MAY_CHANGE.test(code) || (isTest && COMPARES.test(code));
}
