import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { check, equal, test } from 'everycheck/test';

test('all of the engine can be bundled for a browser', async () => {
  const folder = resolve(import.meta.dirname, '../../../runner/engine');
  const entryPoints = readdirSync(folder, { recursive: true }).flatMap((name) =>
    name.endsWith('.ts') ? join(folder, name) : [],
  );
  const options = { bundle: true, splitting: true, format: 'esm', outdir: 'unused', write: false, metafile: true };
  const { metafile } = await build({ ...options, entryPoints, platform: 'browser', packages: 'external' });
  const imported = Object.values(metafile.inputs).flatMap(({ imports }) =>
    imports.flatMap(({ external, path }) => (external && !path.startsWith('.') ? path : [])),
  );
  check(entryPoints.length > 50);
  check(equal([...new Set(imported)], ['tinybench']));
});
