// Real runners, for the tests that hold a dialect to one. They need the registry, so only CI runs them.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Project } from '../../support/project.js';

/** Installs packages at exact versions, such as `mocha@11.7.5`, and gives their node_modules. It is kept for later runs. */
export async function installPeers(packages) {
  const loose = packages.find((spec) => !/.@\d+\.\d+\.\d+$/.test(spec));
  if (loose) throw new Error(`${loose} has no exact version, so its verdicts could change under us.`);
  const key = createHash('sha1').update(`${packages} ${process.version}`).digest('hex').slice(0, 12);
  const folder = join(tmpdir(), `everycheck-peers-${key}`);
  if (!existsSync(folder)) {
    const draft = mkdtempSync(`${folder}-`);
    writeFileSync(join(draft, 'package.json'), '{}');
    const words = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--legacy-peer-deps', ...packages];
    try {
      await promisify(execFile)('npm', words, { cwd: draft, shell: process.platform === 'win32' });
      // Another test file may have installed the same meanwhile.
      if (!existsSync(folder)) renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules');
}

/** A project that finds those packages in the folder above it. */
export function peerProject(files, modules) {
  const project = new Project(files);
  if (modules) symlinkSync(modules, join(dirname(project.root), 'node_modules'), 'junction');
  return project;
}

/** Runs `everycheck --compare`. Its status is 0 if the two runners agree, and `text` says where they do not. */
export async function compare(project, words = [], options = {}) {
  const result = await project.run(['--compare', ...words], options);
  return { ...result, text: result.stdout + result.stderr };
}
