import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

test("node:test's snapshots have Node's format, and are written only with --update", async () => {
  const project = new Project({
    'a.test.js': `import { test } from 'node:test';
      test('say "hi"', async (t) => {
        t.plan(3);
        t.assert.fileSnapshot([1], 'out/list.json');
        t.assert.snapshot({ a: process.env.A ?? '\`' });
        await t.test('sub', (inner) => inner.assert.snapshot('x', { serializers: [(text) => text + '!'] }));
      });`,
    'b.test.js': `import { snapshot, test } from 'node:test';
      snapshot.setDefaultSnapshotSerializers([(value) => value * 2, String]);
      snapshot.setResolveSnapshotPath((file) => file + '.stored');
      test('b', (t) => t.assert.snapshot(2));`,
  });
  check(/is missing\. Run everycheck --update/.test((await project.report()).messages('b')[0]));
  check(equal((await project.report(['-u'])).problems, []));
  const stored =
    'exports[`say \\"hi\\" 1`] = `\n{\n  "a": "\\`"\n}\n`;\n\nexports[`say \\"hi\\" > sub 1`] = `\nx!\n`;\n';
  check(equal(project.read('a.test.js.snapshot'), stored));
  check(project.read('b.test.js.stored') === 'exports[`b 1`] = `\n4\n`;\n');
  check(project.read('out/list.json') === '[\n  1\n]');
  check(equal((await project.report([], { env: { A: 'other' } })).statuses, { 'say "hi"': 'failed', b: 'passed' }));
});
