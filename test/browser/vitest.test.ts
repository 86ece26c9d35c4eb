// Vitest's browser mode. The real runner runs the same files, and `--compare` holds our verdicts to its own.
import { execSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { compare, installPeers, peerProject } from '../peers/support/peers.js';

const REACT = ['playwright@1.66.1', 'react@19.3.1', 'react-dom@19.3.1'];
const PACKAGES = {
  3: [...REACT, 'vitest@3.2.7', '@vitest/browser@3.2.7', 'vite@7.3.8', 'vitest-browser-react@1.0.1'],
  4: [...REACT, 'vitest@4.1.12', '@vitest/browser-playwright@4.1.12', 'vite@8.4.5', 'vitest-browser-react@2.3.0'],
  5: [
    ...['playwright@1.66.1', 'vitest@5.1.2', '@vitest/browser-playwright@5.1.2', 'vite@8.4.5'],
    ...['vue@3.5.48', '@vue/compiler-dom@3.5.48', '@vitejs/plugin-vue@6.1.2', 'vitest-browser-vue@3.1.0'],
    ...['svelte@5.63.0', '@sveltejs/vite-plugin-svelte@7.4.0', 'vitest-browser-svelte@3.1.0'],
  ],
};

const LAUNCH = JSON.stringify({
  executablePath: execSync('command -v chromium').toString().trim(),
  args: ['--disable-quic'],
});

function configOf(version) {
  const instance = `browser: 'chromium', ${version < 4 ? `launch: ${LAUNCH}` : ''}`;
  return `${version < 4 ? '' : "import { playwright } from '@vitest/browser-playwright';"}
    ${version < 5 ? '' : "import vue from '@vitejs/plugin-vue'; import { svelte } from '@sveltejs/vite-plugin-svelte';"}
    export default {
      plugins: [${version < 5 ? '' : 'vue(), svelte()'}],
      define: { SHOP: '"north"' },
      optimizeDeps: { include: ${version < 5 ? "['react/jsx-dev-runtime']" : "['vue', 'vitest-browser-vue']"} },
      test: { env: { FROM: 'config' }, provide: { since: new Date(5) }, setupFiles: './setup.js', includeSource: ['src/inside.js'], browser: {
        enabled: true, headless: true, screenshotFailures: false, fileParallelism: false,
        provider: ${version < 4 ? "'playwright'" : `playwright({ launchOptions: ${LAUNCH} })`},
        commands: { title: async ({ frame, testPath }, text) => text + (await (await frame()).title()) + testPath.slice(-8) },
        instances: [{ ${instance} }, { name: 'wide', viewport: { width: 900, height: 300 }, exclude: ['!(size).test.*', 'src/**', 'node_modules/**'], ${instance} }],
      } },
    };`;
}

function filesOf(version) {
  const head = `import { expect, inject, test, vi } from 'vitest';
    import { cdp, commands, page, server, userEvent } from '${version < 4 ? '@vitest/browser/context' : 'vitest/browser'}';
    const show = (html) => { document.body.innerHTML = html; };`;
  const react = {
    'react.test.tsx': `${head} import { useState } from 'react'; import { render } from 'vitest-browser-react';
      function Counter() { const [n, set] = useState(0); return <button onClick={() => set(n + 1)}>At {n}</button>; }
      test('react', async () => { const view = await render(<Counter />); await view.getByRole('button').click(); await expect.element(view.getByText('At 1')).toBeVisible(); });`,
  };
  const others = {
    'src/Card.vue': '<template><p class="card"><slot /></p></template><style scoped>.card { width: 50px }</style>',
    'src/Count.svelte': '<script>let n = $state(0);</script><button onclick={() => n++}>At {n}</button>',
    'vue.test.js': `${head} import { render } from 'vitest-browser-vue'; import Card from './src/Card.vue';
      test('vue', async () => { const view = await render(Card, { slots: { default: 'Hi' } }); await expect.element(view.getByText('Hi')).toHaveStyle({ width: '50px' }); });`,
    'svelte.test.js': `${head} import { render } from 'vitest-browser-svelte'; import Count from './src/Count.svelte';
      test('svelte', async () => { const view = await render(Count); await view.getByRole('button').click(); await expect.element(view.getByText('At 1')).toBeVisible(); });`,
  };
  const picture = `test('picture', async () => { show('<div data-testid="box" style="width: 40px; height: 40px; background: red"></div>'); await expect.element(page.getByTestId('box')).toMatchScreenshot('box'); });`;
  return {
    ...(version < 5 ? react : others),
    'package.json': { type: 'module', devDependencies: { vitest: `^${version}` } },
    'tsconfig.json': { compilerOptions: { jsx: 'react-jsx' } },
    'vitest.config.js': configOf(version),
    'setup.js': 'window.isSetUp = true;',
    'src/api.js': "export const load = () => 'real'; export const other = () => 'other';",
    'src/auto.js': 'export const two = () => 2;',
    'src/spied.js': 'export const three = () => 3;',
    'src/late.js': 'export default 4;',
    'src/manual.js': "export default 'real';",
    'src/__mocks__/manual.js': "export default 'manual';",
    'src/env.js': 'export const from = () => import.meta.env.FROM;',
    'src/inside.js': "if (import.meta.vitest) import.meta.vitest.test('in a source', () => {});",
    'size.test.js': `${head} test('fails where narrow', () => expect(innerWidth).toBe(900));`,
    'mocks.test.js': `${head} import { load, other } from './src/api.js'; import { two } from './src/auto.js';
      import { three } from './src/spied.js'; import manual from './src/manual.js'; import { from } from './src/env.js';
      const { word } = vi.hoisted(() => ({ word: 'fake' }));
      vi.mock(import('./src/api.js'), async (original) => ({ ...(await original()), load: () => word }));
      vi.mock('absent', () => ({}));
      vi.mock('./src/auto.js'); vi.mock('./src/spied.js', { spy: true }); vi.mock('./src/manual.js');
      test('mocks', () => { expect([load(), other(), two(), three(), manual]).toEqual(['fake', 'other', undefined, 3, 'manual']); expect(three).toHaveBeenCalled(); });
      test('mocks late', async () => { vi.doMock('./src/late.js', () => ({ default: 5 })); expect((await import('./src/late.js')).default).toBe(5); });
      test('has its settings', () => { expect([from(), SHOP, isSetUp, inject('since')]).toEqual(['config', 'north', true, new Date(5).toJSON()]); vi.stubEnv('FROM', 'stub'); expect(from()).toBe('stub'); });`,
    'page.test.js': `${head}
      test('types', async () => { show('<label>Name <input></label>'); await userEvent.type(page.getByLabelText('Name'), 'Bo{Backspace}e'); await expect.element(page.getByRole('textbox')).toHaveValue('Be'); });
      test('clicks under fake timers', async () => { vi.useFakeTimers(); show('<input type="checkbox">'); await page.getByRole('checkbox').click(); await expect.element(page.getByRole('checkbox')).toBeChecked(); vi.useRealTimers(); });
      test('resizes', async () => { await page.viewport(300, 200); expect(innerWidth).toBe(300); });
      test('runs commands', async () => { document.title = 'b'; expect(await commands.title('a')).toBe('ab.test.js'); expect(await commands.readFile('setup.js')).toContain('isSetUp'); expect(server.browser).toBe('chromium'); });
      test('speaks CDP', async () => { await cdp().send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: 'dark' }] }); await expect.poll(() => matchMedia('(prefers-color-scheme: dark)').matches).toBe(true); });
      test('goes on after a dialog', () => expect(confirm('Sure?')).toBe(false));
      test('fails for a missing element', () => expect.element(page.getByText('Absent'), { timeout: 100 }).toBeVisible());
      test('fails for a call that is not awaited', () => { userEvent.tab(); });
      ${version < 4 ? '' : picture}`,
  };
}

test.each([3, 4, 5])('a project of Vitest %d gets its verdicts', async (version) => {
  const project = peerProject(filesOf(version), await installPeers(PACKAGES[version]));
  // This run writes the reference picture, to which the real runner is then held too.
  const report = await project.report();
  const failed = report.tests.filter(({ status }) => status === 'failed').map(({ name }) => name);
  const expected = [
    'fails for a missing element',
    'fails for a call that is not awaited',
    ...(version < 4 ? [] : ['picture']),
    'fails where narrow',
  ];
  check(equal(failed, expected), report.problems.join('\n'));
  check(report.counts.passed === (version < 5 ? 12 : 13));
  check(version < 4 || equal(readdirSync(project.path('__screenshots__/page.test.js')), ['box-chromium-linux.png']));
  // Before Vitest 5 the real runner sometimes loads a module before its mock is in place.
  if (version < 5) rmSync(project.path('mocks.test.js'));
  const { status, text } = await compare(project);
  check(status === 0, text);
});

test("a key that a file holds, and what it tells CDP, do not reach the next; another provider's files fail", async () => {
  const head = "import { expect, test } from 'vitest'; import { cdp, userEvent } from 'vitest/browser';";
  const fresh = `test('is fresh', async () => {
    const events = []; onkeydown = ({ shiftKey }) => events.push(shiftKey);
    await userEvent.keyboard('a');
    expect([...events, matchMedia('print').matches]).toEqual([false, false]);
  });`;
  const project = peerProject(
    {
      'package.json': { type: 'module', devDependencies: { vitest: '^4' } },
      'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
        export default { test: { browser: { enabled: true, provider: playwright(), instances: [{ browser: 'chromium' }] } } };`,
      'a.test.js': `${head} test('holds', () => userEvent.setup().keyboard('{Shift>}'));`,
      'b.test.js': `${head} ${fresh} test('emulates', () => cdp().send('Emulation.setEmulatedMedia', { media: 'print' }));`,
      'c.test.js': `${head} ${fresh}`,
    },
    await installPeers(PACKAGES[4]),
  );
  const report = await project.report(['--jobs', '1']);
  check(equal(report.problems, []) && report.counts.passed === 4);
  project.write({ 'vitest.config.js': project.read('vitest.config.js').replaceAll('playwright', 'webdriverio') });
  check((await project.report()).messages('a.test.js')[0].includes('with the provider "webdriverio"'));
});

test.each(['v8', 'istanbul'])('coverage by %s has the counts that it has in Node', async (provider) => {
  const project = peerProject(
    {
      'package.json': { type: 'module', devDependencies: { vitest: '^4' } },
      'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
        export default { test: { coverage: { provider: '${provider}', include: ['src/**'], reporter: ['lcovonly'] },
          browser: { enabled: !!process.env.IN_BROWSER, provider: playwright(), instances: [{ browser: 'chromium' }] } } };`,
      'src/sign.ts':
        "type Sign = '-' | '+';\nexport function sign(n: number): Sign {\n  if (n < 0) return '-';\n  return '+';\n}\n",
      'src/unloaded.ts': 'export function one(): number {\n  return 1;\n}\n',
      'a.test.js':
        "import { expect, test } from 'vitest'; import { sign } from './src/sign'; test('a', () => expect(sign(1)).toBe('+'));",
    },
    await installPeers(PACKAGES[4]),
  );
  const lcovWith = async (env) => {
    const { status, stdout, stderr } = await project.run(['--coverage'], { env });
    check(status === 0, stdout + stderr);
    return project.read('coverage/lcov.info');
  };
  const inNode = await lcovWith({});
  check(/sign\.ts.*BRH:1.*unloaded\.ts.*DA:2,0/s.test(inNode));
  rmSync(project.path('coverage'), { recursive: true });
  check(equal(await lcovWith({ IN_BROWSER: '1' }), inNode));
});
