// Finds the project's own everycheck.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { INSTALL_ADVICE, NODE_ADVICE, SetupError } from '../protocol.js';

export interface Installation {
  createRunner: typeof import('../../../../runner/node.js').createRunner;
  /** The script of the `everycheck` command. */
  command: string;
}

function verifyNode(): void {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    throw new SetupError(`Node ${process.versions.node} is too old for everycheck. ${NODE_ADVICE}`, 'node');
}

export function loadInstallation(root: string): Installation {
  verifyNode();
  const load = createRequire(join(root, 'package.json'));
  const find = (name: string, problem: string): string => {
    try {
      return load.resolve(name);
    } catch {
      throw new SetupError(problem, 'everycheck');
    }
  };
  const manifest = find('everycheck/package.json', `everycheck is not installed. ${INSTALL_ADVICE}`);
  const api = find(
    'everycheck/node',
    'The installed everycheck is too old for this extension. Update it in the project.',
  );
  return { createRunner: load(api).createRunner, command: join(dirname(manifest), load(manifest).bin.everycheck) };
}
