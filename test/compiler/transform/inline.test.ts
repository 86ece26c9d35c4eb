import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const MAIN = `import { check, ensure, equal, DEBUG } from 'everycheck'; import './cycle.js';
export function early() { for (const n of [1]) check(n > 0) }
let reads = 0; const box = { get size() { return ++reads; } }; const note = () => console.log('argument');
const attempt = (body: () => void) => {
  try { body(); } catch (error: any) { console.log(error.message, error.code, error.line, error.column, error.detail, reads); }
};
attempt(() => { for (;;) check(box.size < 3, ['read', note], 4); });
attempt(() => { while (true) if (reads > 9) ensure(Math.abs(reads) < 0, { msg: () => 'big', code: 5 }); else check(box.size, 'truthy') });
attempt(() => { for (const n of [1, 2]) check(n < 2, note()); });
attempt(() => { for (const n of [1, 2]) check(equal([n], [1])); });
attempt(() => { for (const promise of [Promise.resolve()]) { check(promise);check(DEBUG || true) } });
export const all = (list: number[]) => { for (const n of list) check(n > 0); };`;

test('a release build tests conditions in loops in place, to the same effect', async () => {
  const project = new Project(
    {
      'src/main.ts': MAIN,
      'src/cycle.ts': "import { early } from './main.js'; early();",
      'a.test.ts': "import { all } from './out/main.js'; test('explained', () => all([1, -1]));",
      'plain.cjs': `require('esbuild').buildSync({ entryPoints: ['src/*.ts'], outdir: 'plain', sourcemap: true });`,
    },
    { links: ['esbuild'] },
  );
  await Promise.all([project.run(['build', 'src', '--out-dir', 'out', '--release']), project.node(['plain.cjs'])]);
  check(project.read('out/main.js').split('.busy').length - 1 === 7);
  const [plain, built, report] = await Promise.all([
    project.node(['--enable-source-maps', 'plain/main.js']),
    project.node(['--enable-source-maps', 'out/main.js']),
    project.report(),
  ]);
  check(plain.stdout.split('\n').length === 8 && built.stdout === plain.stdout, built.stderr);
  const [{ source, values }] = report.test('explained').failures;
  check(source === 'n > 0' && equal(values, [{ source: 'n', value: '-1' }]));
});
