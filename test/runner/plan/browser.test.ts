// Which files go to a browser. The tests that start one are in test/browser.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

async function planOf(project, words = []) {
  const { stdout, stderr } = await project.run(['--plan', '--reporter', 'json', ...words]);
  check(stdout !== '', stderr);
  return JSON.parse(stdout).files.map(({ file, project, environment }) => `${file} ${project} ${environment}`);
}

test('a comment wins over the flag', async () => {
  const project = new Project({
    'a.test.ts': '',
    'b.test.ts': "// @environment node\nimport 'everycheck/test';",
    'c.test.ts': "// @environment firefox\nimport 'everycheck/test';",
  });
  const files = await planOf(project, ['--environment', 'chromium']);
  check(equal(files, ['a.test.ts null chromium', 'b.test.ts null node', 'c.test.ts null firefox']));
});

test("each instance of Vitest's browser mode is a project, with Vitest's name for it", async () => {
  const project = new Project({
    'package.json': { type: 'module', devDependencies: { vitest: '^4.1.0' } },
    'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
      const instances = [{ browser: 'chromium' }, { browser: 'firefox', name: 'fox', include: ['b.test.js'] }];
      export default { test: { projects: [
        { test: { name: 'unit', include: ['a.test.js'] } },
        { test: { name: 'web', browser: { enabled: true, provider: playwright(), instances } } },
      ] } };`,
    'a.test.js': "import 'vitest';",
    'b.test.js': "// @vitest-environment jsdom\nimport 'vitest';",
  });
  const expected = [
    'a.test.js unit node',
    'a.test.js web (chromium) chromium',
    'b.test.js fox firefox',
    'b.test.js web (chromium) chromium',
  ];
  check(equal((await planOf(project)).sort(), expected));
  // Vitest 3 adds an instance's list to the project's.
  project.write({ 'package.json': { type: 'module', devDependencies: { vitest: '^3.2.0' } } });
  check((await planOf(project)).includes('a.test.js fox firefox'));
});
