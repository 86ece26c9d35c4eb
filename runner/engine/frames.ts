import { isAbsolute, resolve } from 'node:path';
import { OWN_FOLDER } from '../../compiler/installation.js';
import { isInNodeModules, relativePath } from '../../compiler/project/paths.js';
import { formatPlace, type Place, parseFrame } from '../../src/failure/place.js';
import { filesOnStack } from '../platform/caller.js';
import type { Failure } from '../protocol/failure.js';
import { SafeSet, unpatched } from './unpatched.js';

export interface Frame extends Place {
  /** The function's name, if it has one. */
  callee: string | undefined;
}

/** Tells the user's own files, and the test code among them, from the rest, while one test file runs. */
export class UserCode {
  private readonly testNames: Set<string>;

  constructor(
    private readonly root: string,
    testFiles: readonly string[],
  ) {
    this.testNames = new SafeSet(testFiles.map((file) => this.relative(file)));
  }

  /** A path as the report gives it. */
  relative(file: string): string {
    return relativePath(this.root, file);
  }

  /** A file's name in the report, or nothing if it is Node's, a dependency's or ours. */
  nameOf(file: string): string | undefined {
    if (file.startsWith('node:') || file.startsWith(OWN_FOLDER)) return undefined;
    const name = isAbsolute(file) ? relativePath(this.root, file) : file;
    return isInNodeModules(name) && !this.testNames.has(name) ? undefined : name;
  }

  /** Whether a failed check in this file, named as the report does, is recorded rather than thrown. */
  isTestCode(name: string): boolean {
    const isInside = !name.startsWith('../') && !isAbsolute(name) && !isInNodeModules(name);
    return (
      (isInside && /(^|\/)(test|tests|__tests__)\/|\.(test|spec)\.\w+$/.test(name)) ||
      this.testNames.has(this.relative(resolve(this.root, name)))
    );
  }

  /** The frames of a stack that lie in the user's own files. */
  framesOf({ stack, message }: { stack?: unknown; message?: unknown }): Frame[] {
    if (typeof stack !== 'string') return [];
    // A message may quote another stack.
    const lines = (typeof message === 'string' ? stack.replace(`: ${message}`, '') : stack).split('\n');
    return lines.flatMap((text) => {
      const place = parseFrame(text);
      const file = place && isAbsolute(place.file) && this.nameOf(place.file);
      if (!file) return [];
      const callee = text.endsWith(')')
        ? /^\s+at (?:async )?(?:Module\.|Object\.)?(.*?) \(/.exec(text)?.[1]
        : undefined;
      return { ...place, file, callee: callee?.includes('<anonymous>') ? undefined : callee };
    });
  }

  /** The user's frames that led here. */
  callerFrames(): Frame[] {
    const origin = new Error();
    return unpatched(() => this.framesOf(origin));
  }
}

export function frameText(frame: Frame): string {
  return frame.callee ? `${frame.callee} (${formatPlace(frame)})` : formatPlace(frame);
}

/** The place of a failure with these frames. */
export function placeOf({ 0: first }: Frame[]): Pick<Failure, 'file' | 'line' | 'column'> {
  return { file: first?.file ?? null, line: first?.line ?? null, column: first?.column ?? null };
}

/** The innermost file on the stack that is neither Node's nor ours, from which a specifier in its call counts. */
export function importerOf(fallback: string): string {
  const files = filesOnStack(importerOf, 10);
  return unpatched(() => files.find((file) => isAbsolute(file) && !file.startsWith(OWN_FOLDER))) ?? fallback;
}
