// `node --import everycheck/register app.ts` runs TypeScript with explained checks, or with its asserts
// stripped where EVERYCHECK_RELEASE=1.
import { register } from 'node:module';
import { hookRequire } from '../project/commonjs-hooks.js';
import { resolveModule } from '../project/resolve.js';
import { compileForNode, isForeign, reportWarnings } from './compile-for-node.js';

process.setSourceMapsEnabled(true);
register('./hooks.js', import.meta.url);
hookRequire(
  (module, file) => {
    const compiled = compileForNode(file, 'commonjs');
    if (!compiled) return false;
    reportWarnings(compiled);
    module._compile(compiled.code, file, compiled.format);
    return true;
  },
  (specifier, importer) => (isForeign(importer) ? undefined : resolveModule(specifier, importer, 'require')),
);
