import { check, equal, test } from 'everycheck/test';
import { CLI, Project } from '../../support/project.js';

test('threads and forks may be written in TypeScript', async () => {
  const project = new Project({
    'sign.ts': 'export enum Sign { Plus = 1 }',
    'child.ts': `import { parentPort } from 'node:worker_threads'; import { Sign } from './sign.js';
      const answer: unknown[] = [Sign.Plus, ...process.argv.slice(2)];
      parentPort ? parentPort.postMessage(answer) : process.send(answer);`,
    'jobs/plain.js': 'process.send(process.execArgv);',
    'a.test.ts': `import { fork } from 'node:child_process'; import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
      const answers = async (child, wanted) => check(equal((await once(child, 'message'))[0], wanted));
      class Thread extends Worker {}
      test('thread', () => answers(new Worker(new URL('./child.ts', import.meta.url), { argv: ['a'] }), [1, 'a']));
      test('subclass, by the name of the output', () => answers(new Thread('./child.js'), [1]));
      test('fork', () => answers(fork('child.ts', ['b']), [1, 'b']));
      test('fork elsewhere', () => answers(fork('../child.js', { cwd: 'jobs' }), [1]));
      test('JavaScript', () => answers(fork('jobs/plain.js'), process.execArgv));`,
  });
  const { stdout } = await project.node(['--max-old-space-size=900', CLI, '--timeout', '30000', '--reporter', 'json']);
  const { tests } = JSON.parse(stdout);
  check(
    equal(
      tests.map(({ status }) => status),
      Array(5).fill('passed'),
    ),
    stdout,
  );
});
