import { isAbsolute, resolve } from 'node:path';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { isInNodeModules, relativePath } from '../../../compiler/project/paths.js';
import { formatPlace, type Place, parseFrame } from '../../../src/failure/place.js';
import type { Failure } from '../../protocol/events.js';
import { session } from './file-run.js';

export interface Frame extends Place {
  /** The function's name, if it has one. */
  callee: string | undefined;
}

/** A file's name in the report, or nothing if it is Node's, a dependency's or ours. */
export function userFileName(file: string): string | undefined {
  if (file.startsWith('node:') || file.startsWith(OWN_FOLDER)) return undefined;
  const name = isAbsolute(file) ? relativePath(session.options.root, file) : file;
  return isInNodeModules(name) && name !== session.name ? undefined : name;
}

/** The frames of a stack that lie in the user's own files. */
export function userFrames({ stack, message }: { stack?: unknown; message?: unknown }): Frame[] {
  if (typeof stack !== 'string') return [];
  // A message may quote another stack.
  const lines = (typeof message === 'string' ? stack.replace(`: ${message}`, '') : stack).split('\n');
  return lines.flatMap((text) => {
    const place = parseFrame(text);
    const file = place && isAbsolute(place.file) && userFileName(place.file);
    if (!file) return [];
    const callee = text.endsWith(')') ? /^\s+at (?:async )?(?:Module\.|Object\.)?(.*?) \(/.exec(text)?.[1] : undefined;
    return { ...place, file, callee: callee?.includes('<anonymous>') ? undefined : callee };
  });
}

export function frameText(frame: Frame): string {
  return frame.callee ? `${frame.callee} (${formatPlace(frame)})` : formatPlace(frame);
}

/** The place of a failure with these frames. */
export function placeOf([first]: Frame[]): Pick<Failure, 'file' | 'line' | 'column'> {
  return { file: first?.file ?? null, line: first?.line ?? null, column: first?.column ?? null };
}

/** The user's frames that led here. */
export function callerFrames(): Frame[] {
  return userFrames(new Error());
}

/** Whether a failed check in this file, named as the report does, is recorded rather than thrown. */
export function isTestCode(name: string): boolean {
  const isInside = !name.startsWith('../') && !isAbsolute(name) && !isInNodeModules(name);
  return (
    (isInside && /(^|\/)(test|tests|__tests__)\/|\.(test|spec)\.\w+$/.test(name)) ||
    resolve(session.options.root, name) === session.assignment.file
  );
}
