// A real VS Code, as code-server, with the packed extension installed and a headless Chromium in front of it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';

const VSIX = join(import.meta.dirname, '../../../../everycheck-vscode.vsix');

const SETTINGS = {
  // These would reach for the network. The first two download a list of packages.
  'typescript.disableAutomaticTypeAcquisition': true,
  'js/ts.tsserver.automaticTypeAcquisition.enabled': false,
  'npm.fetchOnlinePackageInfo': false,
  'json.schemaDownload.enable': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'workbench.enableExperiments': false,
  'telemetry.telemetryLevel': 'off',
  'chat.disableAIFeatures': true,
  // These would get in the way.
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'typescript.validate.enable': false,
  'typescript.tsserver.useSyntaxServer': 'always',
  'git.enabled': false,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'testing.automaticallyOpenTestResults': 'neverOpen',
  'testing.automaticallyOpenPeekView': 'never',
};

const BROWSER_FLAGS = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

function addressOf(server) {
  let log = '';
  return new Promise((resolve, reject) => {
    const take = (text) => {
      log += text;
      const [, address] = /listening on (http:\S+)\s/.exec(log) ?? [];
      if (address) resolve(address);
    };
    for (const stream of [server.stdout, server.stderr]) stream.setEncoding('utf8').on('data', take);
    server.on('error', reject).on('exit', () => reject(new Error(`code-server has ended:\n${log}`)));
  });
}

/** `code-server` and `chromium` must be on the PATH. All that they write goes into `home`. */
export async function startCodeServer(home) {
  for (const scope of ['User', 'Machine']) {
    mkdirSync(join(home, 'data', scope), { recursive: true });
    writeFileSync(join(home, 'data', scope, 'settings.json'), JSON.stringify(SETTINGS));
  }
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}' };
  const folders = ['--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];
  execFileSync('code-server', [...folders, '--install-extension', VSIX], { env, stdio: 'pipe' });
  const flags = ['--auth', 'none', '--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check'];
  // A busy page may close without saying so, and the server would then keep its extensions for hours.
  flags.push('--reconnection-grace-time', '15');
  const server = spawn('code-server', [...folders, ...flags, '--disable-workspace-trust'], {
    env,
    detached: true,
    stdio: 'pipe',
  });
  const ended = once(server, 'exit');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const launching = chromium.launch({ executablePath, args: BROWSER_FLAGS });
  const close = async () => {
    await (await launching.catch(() => undefined))?.close();
    if (server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
    await ended;
  };
  try {
    const [address, browser] = await Promise.all([addressOf(server), launching]);
    async function open(folder, viewport = { width: 1200, height: 760 }) {
      const page = await browser.newPage({ viewport });
      page.setDefaultTimeout(90_000);
      await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
      return page;
    }
    return { open, close };
  } catch (error) {
    await close();
    throw error;
  }
}
