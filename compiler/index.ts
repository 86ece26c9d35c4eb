// All that needs the parser. It is bundled apart, and a run with a warm cache never loads it.
export { callSites } from './transform/call-sites.js';
export { compile } from './transform/compile.js';
export { explainForBrowser, rewriteForBrowser } from './transform/for-browser.js';
export { callSpans, commonJsVariablesIn, hasCode, importsOf } from './transform/outline.js';
export { type ScriptSummary, summarize } from './transform/summary.js';
export { type OutlinedCall, outlineTests } from './transform/test-outline.js';
