import { cpSync } from 'node:fs';
import { check, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

test('the records of a Jest project hold in a clone at another path', async () => {
  const files = {
    'package.json': { jest: {} },
    'sum.test.js': "test('adds', () => expect(1 + 1).toBe(2));",
  };
  const [first, clone] = [new Project(files), new Project(files, { folder: 'deeper/down' })];
  const flags = ['--incremental', '--cache-dir', 'records'];
  check((await first.report(flags)).ok);
  cpSync(first.path('records'), clone.path('records'), { recursive: true });
  const report = await clone.report(flags);
  check(report.ok && report.files[0].cached === true);
});
