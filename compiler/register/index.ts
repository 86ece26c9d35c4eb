// `node --import everycheck/register app.ts` runs TypeScript with explained checks, or with its asserts
// stripped where EVERYCHECK_RELEASE=1.
import Module from 'node:module';
import { hookRequire } from '../project/commonjs-hooks.js';
import { resolveModule } from '../project/resolve.js';
import { compileForNode, isForeign, reportWarnings } from './compile-for-node.js';
import { load, resolve } from './hooks.js';

process.setSourceMapsEnabled(true);
// Node 26 warns that `register` is deprecated, and Node 20 has nothing else.
if (Number.parseInt(process.versions.node, 10) >= 26) Reflect.get(Module, 'registerHooks')({ resolve, load });
else Module.register('./hooks.js', import.meta.url);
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
