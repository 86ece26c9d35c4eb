// How often a project's own transformer is asked for a file.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const projectWith = (source) =>
  new Project({
    'package.json': { devDependencies: { jest: '^30' }, jest: { transform: { 'sum\\.js$': './transformer.js' } } },
    'transformer.js': `exports.canInstrument = true;
      exports.process = (code) => {
        require('node:fs').writeFileSync(__dirname + '/../calls', '+', { flag: 'a' });
        return { code };
      };`,
    'sum.js': source,
    'a.test.js': "test('adds', () => { require('./sum.js'); });",
    'b.test.js': "test('adds too', () => { require('./sum.js'); });",
  });

test('a file that coverage measures is transformed once, and then never again', async () => {
  const project = projectWith('exports.sum = (a, b) => a + b;');
  for (const round of [1, 2]) {
    const report = await project.report(['--coverage', '--jobs', '1']);
    check(report.ok && project.read('../calls') === '+', `round ${round}`);
  }
});

test.each(['export const sum = 1;', 'exports.make = () => <b></b>;'])(
  'output that Node cannot run fails each file: %s',
  async (source) => {
    const { statuses, problems } = await projectWith(source).report(['--coverage', '--jobs', '1']);
    check(equal(statuses, { adds: 'failed', 'adds too': 'failed' }), problems);
  },
);
