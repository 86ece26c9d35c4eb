import { formatPlace, type Place, parseFrame } from '../../src/failure/place.js';
import type { Failure } from '../protocol/failure.js';
import { isNamedAsTestCode } from '../protocol/test-code.js';
import { host } from './host.js';
import { SafeSet, unpatched } from './unpatched.js';

export interface Frame extends Place {
  /** The function's name, if it has one. */
  callee: string | undefined;
}

type Traced = { stack?: unknown; message?: unknown };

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
    return host.paths.relative(this.root, file);
  }

  /** A file's name in the report, or nothing if it is Node's, a dependency's or ours. */
  nameOf(file: string): string | undefined {
    if (host.paths.isInternal(file)) return undefined;
    const name = host.paths.isAbsolute(file) ? this.relative(file) : file;
    return host.paths.isDependency(name) && !this.testNames.has(name) ? undefined : name;
  }

  /** Whether a failed check in this file, named as the report does, is recorded rather than thrown. */
  isTestCode(name: string): boolean {
    const isInside = !host.paths.isAbsolute(name) && !host.paths.isDependency(name);
    return (
      (isInside && isNamedAsTestCode(name)) || this.testNames.has(this.relative(host.paths.resolve(this.root, name)))
    );
  }

  /** The nearest folder above a file that has a package.json, unless that is the root. Both are named as in the report. */
  packageFolderOf(name: string): string | undefined {
    const folder = name.slice(0, Math.max(0, name.lastIndexOf('/')));
    if (folder === '' || folder.endsWith('..')) return undefined;
    return host.storage.has(host.paths.resolve(this.root, folder, 'package.json'))
      ? folder
      : this.packageFolderOf(folder);
  }

  /** The frames of a stack that lie in the user's own files. */
  framesOf(error: Traced): Frame[] {
    return this.readStack(error, (file) => this.nameOf(file));
  }

  /** The same with those of dependencies, for an error that has none of the user's. */
  allFramesOf(error: Traced): Frame[] {
    return this.readStack(error, (file) => (host.paths.isInternal(file) ? undefined : this.relative(file)));
  }

  private readStack({ stack, message }: Traced, nameOf: (file: string) => string | undefined): Frame[] {
    if (typeof stack !== 'string') return [];
    // A message may quote another stack.
    const lines = (typeof message === 'string' ? stack.replace(`: ${message}`, '') : stack).split('\n');
    return lines.flatMap((text) => {
      const frame = parseFrame(text);
      const place = frame && host.originOf ? host.originOf(frame) : frame;
      const file = place && host.paths.isAbsolute(place.file) && nameOf(place.file);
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
  const files = host.filesOnStack(importerOf, 10);
  return unpatched(() => files.find((file) => host.paths.isAbsolute(file) && !host.paths.isInternal(file))) ?? fallback;
}
