import { spawn } from 'node:child_process';

/**
 * Runs a user's `--on-start` or `--on-done` command, and says what went wrong, if anything. Results reach it on
 * stdin only, so nothing that a test wrote is ever read by the shell.
 */
export function runHookCommand(
  flag: string,
  command: string,
  input: string,
  keepsOffStdout: boolean,
): Promise<string | undefined> {
  return new Promise((resolve) => {
    const child = spawn(command, {
      shell: true,
      stdio: ['pipe', keepsOffStdout ? process.stderr : 'inherit', 'inherit'],
    });
    const fail = (cause: string): void => resolve(`the ${flag} command ${cause}: ${command}`);
    // It need not read its input.
    child.stdin?.on('error', () => undefined).end(input);
    child.on('error', (error) => fail(`could not be started (${error.message})`));
    child.on('exit', (code, signal) =>
      code === 0 ? resolve(undefined) : fail(signal ? `was killed by ${signal}` : `exited with code ${code}`),
    );
  });
}
