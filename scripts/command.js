import { spawnSync } from 'node:child_process';

/** Runs a shell command for its output, and throws that output unless the command ends with `status`. */
export function run(command, cwd, status = 0) {
  const result = spawnSync(command, { cwd, env: { ...process.env, NO_COLOR: '1' }, shell: true, encoding: 'utf8' });
  if (result.status === status) return result;
  throw new Error(`${command} ended with ${result.status} in ${cwd}:\n${result.stdout}${result.stderr}`);
}
