// Files that Jest cannot load, and flags that order or end a run. test/peers holds these to the real Jest.

/** Each of these fails as a whole. */
export const UNLOADABLE = {
  'babel.config.js': "module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };",
  'dep.js': 'exports.n = 0;',
  'types.spec.ts': "const n: number = 1; test('never', () => {});",
  'jsx.test.js': "const draw = () => <b />; test('never', () => {});",
  'decorator.test.js': "const mark = () => {}; @mark class A {} test('never', () => {});",
  'early.test.js':
    "import { n } from './dep'; const mockN = 1; jest.mock('./dep', () => ({ n: mockN })); test('never', () => n);",
  'top.test.js': "test('never', () => {}); throw new Error('no');",
  'group.test.js': "test('never', () => {}); describe('broken', () => { throw new Error('no'); });",
};

/** For `--randomize --seed=7`. */
export const SHUFFLED = {
  'a.test.js': `const log = [];
    const add = (names) => { for (const name of names) test(name, () => void log.push(name)); };
    add('abc'); describe('g', () => add('defg')); add('hi');
    afterAll(() => expect(log.join('')).toBe('abicdgfeh'));`,
};
