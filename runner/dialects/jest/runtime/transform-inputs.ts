// What a transformer's output depends on besides the text: the files, folders and variables that it has looked at.
import fs from 'node:fs';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { hashText } from '../../../protocol/hash.js';

const { readdirSync, readFileSync, statSync } = fs;

/** `variables` is the list of their names. */
export type InputKind = 'file' | 'folder' | 'variable' | 'variables';
/** Each key is a kind, a space and a name. Each value is a fingerprint, so that no secret is stored. */
export type Inputs = Record<string, string>;

/** These differ from worker to worker, and from run to run. */
export const IS_PASSING: RegExp = /^(EVERYCHECK_|JEST_WORKER_ID$|_$)/;

export const digestOf = (text: string): string => hashText(text).toString(36) + hashText(text, 1).toString(36);

function fingerprintOfFile(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile()) return 'folder';
  // Packages have many files, and installing one changes this time.
  return isInNodeModules(path) ? `${stats.size} ${stats.ctimeMs}` : digestOf(readFileSync(path, 'latin1'));
}

export function splitInput(input: string): [InputKind, string] {
  const at = input.indexOf(' ');
  return [input.slice(0, at) as InputKind, input.slice(at + 1)];
}

export function fingerprintOf(input: string, env: NodeJS.ProcessEnv): string {
  const [kind, name] = splitInput(input);
  if (kind === 'variable') return typeof env[name] === 'string' ? digestOf(env[name]) : '';
  if (kind === 'variables')
    return digestOf(
      String(
        Object.keys(env)
          .filter((key) => !IS_PASSING.test(key))
          .sort(),
      ),
    );
  try {
    return kind === 'file' ? fingerprintOfFile(name) : digestOf(String(readdirSync(name).sort()));
  } catch {
    return '';
  }
}
