// Tells from the text alone whether the compiler would change a script, so that most need not be parsed.

/** Modules, new syntax, JSX, checks to explain, and calls to hoist. */
const MAY_CHANGE = /everycheck|\b(?:import|export|using|await|jest|vi)\b|<\/|\/>/;
/** A test may return a comparison. */
const COMPARES = /[=!]=|<|[^=]>|\bin(?:stanceof)?\b/;

/** False only for CommonJS that means the same to Node as it would after compiling. */
export function needsCompiling(text: string, isTest: boolean): boolean {
  return MAY_CHANGE.test(text) || (isTest && COMPARES.test(text));
}
