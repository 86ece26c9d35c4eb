// Runs the manual. On each page, a block that starts with a comment naming a file is written to that file, and
// each `$` command of a console block must print what follows it. There, … stands for any text, and times may differ.

import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { check, ensure, test } from 'everycheck/test';
import { lacks } from './support/lacks.js';
import { CLI, Project, REPOSITORY } from './support/project.js';
import { untimed } from './support/untimed.js';

const FILES = ['README.md', ...readdirSync(join(REPOSITORY, 'docs')).map((name) => `docs/${name}`)];
const PAGES = FILES.filter((name) => name.endsWith('.md'));

const proseOf = (page) => readFileSync(join(REPOSITORY, page), 'utf8').replace(/^```[\s\S]*?^```/gm, '');
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function fits(output, wanted) {
  const parts = untimed(wanted.trim())
    .split(/\s*…\s*/)
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('[\\s\\S]*')}$`).test(untimed(output.trim()));
}

function runShell(project, command) {
  const script = `npx() { shift; "$NODE" "$CLI" "$@"; }; node() { "$NODE" "$@"; }; exec 2>&1; ${command}`;
  return project.start('sh', ['-c', script], { env: { NODE: process.execPath, CLI } }).ended;
}

test.each(PAGES)('%s is true', { skip: lacks('POSIX shell') }, async (page) => {
  const project = new Project({}, { links: ['esbuild', 'everycheck-core', 'fast-check', 'jsdom', 'typescript'] });
  const text = readFileSync(join(REPOSITORY, page), 'utf8');
  for (const [, language, block] of text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)) {
    if (/^(ts|js|jsonc)$/.test(language)) {
      const [heading, name] = /^\/\/ (\S+)\n/.exec(block) ?? [];
      ensure(name, ['this block names no file:', block]);
      project.write({ [name]: Buffer.from(language === 'jsonc' ? block.slice(heading.length) : block) });
    }
    for (const exchange of language === 'console' ? block.split(/^\$ /m).slice(1) : []) {
      const [command, ...wanted] = exchange.split('\n');
      const { stdout: output } = await runShell(project, command);
      check(fits(output, wanted.join('\n')), `${command} printed:\n${output}`);
    }
  }
});

// The package holds these pages and no other part of the repository.
test.each(PAGES)('the links of %s lead to the manual', (page) => {
  for (const [link, path, anchor] of proseOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)) {
    const target = path ? posix.join(page, '..', path) : page;
    if (check(FILES.includes(target), link) && anchor) check(anchorsOf(target).includes(anchor), link);
  }
});

const RECIPES = readFileSync(join(REPOSITORY, 'docs/recipes.md'), 'utf8');

// scripts/try-package.js runs the example.
test('the recipe for React is a part of the example', () => {
  const [, block] = /```tsx\n([^`]+)```/.exec(RECIPES);
  check(readFileSync(join(REPOSITORY, 'examples/react/test/counter.test.tsx'), 'utf8').startsWith(block));
});

test("the workflow's commands work", { skip: lacks('POSIX shell') }, async () => {
  const [shard, merge] = RECIPES.match(/(?<=run: )npx everycheck .*/g);
  const test = "import { one } from './one.js'; check(one === 1);";
  const project = new Project({ 'a.test.ts': test, 'b.test.ts': test, 'one.ts': 'export const one = 1;' });
  await Promise.all(['1', '2', '3'].map((index) => runShell(project, shard.replaceAll('${{ matrix.shard }}', index))));
  const { stdout, status } = await runShell(project, merge);
  check(status === 0 && stdout.includes('Tests: 2 passed, 0 failed'), stdout);
});
