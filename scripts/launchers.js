// Puts a small launcher in the place of each large bundle, so that it runs from bytecode.
import { createHash } from 'node:crypto';
import { buildSync } from 'esbuild';
import { parseSync, Visitor } from 'oxc-parser';

/** Below this, compiling costs less than reading another two files. */
const MIN_LENGTH = 40_000;
/** These are written into a page, and never run by Node. */
const FOR_BROWSERS = ['mutation-elements'];
const VARIABLES = 'exports, require, module, __filename, __dirname';

/** Node 20 cannot `import()` in code that comes from bytecode, so the launcher does it. */
function withoutImports(code) {
  const starts = [];
  const { program } = parseSync('bundle.cjs', code, { sourceType: 'commonjs' });
  new Visitor({ ImportExpression: ({ start }) => starts.push(start) }).visit(program);
  return starts.sort((a, b) => b - a).reduce((text, start) => `${text.slice(0, start)}__${text.slice(start)}`, code);
}

/** The files that stand for a bundle, by name. */
export function launched(name, code) {
  if (code.length < MIN_LENGTH || FOR_BROWSERS.includes(name)) return { [`${name}.cjs`]: code };
  const digest = createHash('sha256').update(code).digest('hex').slice(0, 12);
  const run = `require('./launch.cjs').launch(__dirname + require('node:path').sep + '${name}.code.cjs', '${digest}')`;
  return {
    [`${name}.code.cjs`]: `(function (${VARIABLES}, __import) {${withoutImports(code)}\n})`,
    [`${name}.cjs`]: `${run}(${VARIABLES}, (specifier, options) => import(specifier, options));\n`,
  };
}

export function bundleLaunch() {
  const options = { bundle: true, write: false, format: 'cjs', platform: 'node' };
  return buildSync({ entryPoints: ['dist/runner/platform/launch.js'], ...options }).outputFiles[0].text;
}
