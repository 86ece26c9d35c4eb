// A program with an assert, a check and a throw, and how a debug build reports the assert.
export const PROGRAM = {
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  'src/half.ts': `import { assert, check, DEBUG } from 'everycheck';
export function half(value: number): number {
  assert(
    value % 2 === 0,
    'secret',
  );
  if (DEBUG) console.log('secret');
  check(value >= 0, 'negative', 5);
  if (value > 99) throw new Error('large');
  return value / 2;
}`,
  'src/main.ts':
    "#!/usr/bin/env node\nimport { half } from '@/half';\nconsole.log(half(Number(process.argv[2])), process.argv.slice(3));",
  'src/data/notes.txt': 'kept',
};
export const EXPLAINED =
  /^CheckError: secret\n {2}at src.half.ts:3:3\n {2}value % 2 === 0\n {4}value % 2 {2}1\n {4}value {2}3\n {2}at .*main\.[jt]s:/;
