// Turns thrown values into the plain data that reports show.
import { CheckError } from '../../src/failure/check-error.js';
import type { Place } from '../../src/failure/place.js';
import { clip, show } from '../../src/failure/show.js';
import { parseSite } from '../../src/failure/site.js';
import { describeDifferences } from '../../src/predicates/describe-differences.js';
import { findDifferences } from '../../src/predicates/differences.js';
import { createFailure, type Failure } from '../protocol/failure.js';
import { frameText, placeOf, type UserCode } from './frames.js';
import { host } from './host.js';
import { withoutMatchers } from './matchers-within.js';

const MAX_TEXT_LENGTH = 8000;
const MAX_DEPENDENCY_FRAMES = 5;
const MAX_CAUSES = 10;
const MAX_CAUSE_DEPTH = 5;

/** The fields that errors of Node, of assertion libraries and of the loader may have. */
interface Thrown extends Error {
  code?: unknown;
  actual?: unknown;
  expected?: unknown;
  operator?: unknown;
  showDiff?: unknown;
  generatedMessage?: unknown;
  errors?: unknown;
  reason?: string;
  place?: Place;
}

function hintFor({ name, message }: Thrown): string | undefined {
  const missing = name === 'ReferenceError' && /^(\w+) is not defined$/.exec(message)?.[1];
  if (!missing) return undefined;
  if (/^(expect|jest|vi)$/.test(missing)) return `There is no global ${missing}. See ${host.paths.migrationPage}`;
  if (/^(test|beforeAll|afterAll)$/.test(missing)) return "Import it from 'everycheck/test'.";
  if (missing === 'suite') return 'For Mocha\'s TDD interface, set "ui": "tdd" in .mocharc.json.';
  if (!/^(describe|context|it|specify|(before|after)(Each)?)$/.test(missing) || 'suite' in globalThis) return undefined;
  return "Import it from 'everycheck/test', or run with --globals for Mocha's interface.";
}

/** The differences behind an error of `node:assert` or Chai, unless its message has them. */
function diffOf(error: Thrown): string | undefined {
  const compares = error.showDiff === true || /^(deep)?(strict)?equal$/i.test(String(error.operator));
  if (!compares || /\+ actual.*- expected/.test(error.message)) return undefined;
  return describeDifferences(findDifferences(error.actual, withoutMatchers(error.expected, error.actual))) || undefined;
}

function messageOf(error: Thrown): string {
  // Node quotes the file on disk at the position in the compiled code, which may be another expression.
  const isMisquoted = error.generatedMessage === true && error.operator === '==' && error.expected === true;
  if (isMisquoted) return `The expression evaluated to a falsy value: ${show(error.actual)}`;
  return host.values
    .stripColors(String(error.message))
    .replace(/\(0 ?, __ec_import\d+\.([\w$]+)\)|__ec_import\d+\./g, '$1');
}

/** The file of a failed check, if its place is known and worth showing. `innermost` is that of the user's top frame. */
function fileOfCheck(
  { file, source }: CheckError,
  innermost: string | undefined,
  userCode: UserCode,
): string | undefined {
  if (!file) return undefined;
  // A linked package that was built by itself knows its files only from its own folder.
  const isRelative = source !== undefined && !host.paths.isAbsolute(file);
  const folder = isRelative && innermost && innermost !== file ? userCode.packageFolderOf(innermost) : undefined;
  if (folder && !file.startsWith(`${folder}/`)) return `${folder}/${file}`;
  // A dependency's check has its source only if it was built with explanations.
  return userCode.nameOf(file) ?? (source === undefined ? undefined : userCode.relative(file));
}

function fromError(error: Thrown, userCode: UserCode, chain: unknown[]): Failure {
  const frames = userCode.framesOf(error);
  const shown = frames.length > 0 ? frames : userCode.allFramesOf(error).slice(0, MAX_DEPENDENCY_FRAMES);
  const known: Partial<Failure> = { ...placeOf(frames), stack: shown.map(frameText) };
  const members = Array.isArray(error.errors) && error instanceof AggregateError ? error.errors : [];
  const { error: latest, suppressed } = error.name === 'SuppressedError' ? (error as never) : ({} as never);
  const causes = [error.cause, latest, suppressed, ...members.slice(0, MAX_CAUSES)].filter(
    (cause) => cause !== undefined && !chain.includes(cause),
  );
  if (causes.length > 0 && chain.length <= MAX_CAUSE_DEPTH)
    known.causes = causes.map((cause) => toFailure(cause, userCode, chain));

  if (error instanceof CheckError) {
    const ownFile = fileOfCheck(error, frames[0]?.file, userCode);
    return createFailure('check', clip(error.message, MAX_TEXT_LENGTH), {
      ...known,
      ...(ownFile && { file: ownFile, line: error.line, column: error.column }),
      code: typeof error.code === 'number' ? error.code : 1,
      source: error.source === undefined ? null : clip(error.source, MAX_TEXT_LENGTH),
      values: error.values,
      detail: error.detail === undefined ? null : clip(error.detail, MAX_TEXT_LENGTH),
    });
  }
  const name = String(error.name);
  if (error.place && error.reason) return createFailure('load', error.reason, { name, ...error.place });
  const unlisted = members.length > MAX_CAUSES ? `${members.length - MAX_CAUSES} more errors are not shown.` : null;
  const detail = hintFor(error) ?? diffOf(error) ?? unlisted;
  return createFailure('error', clip(messageOf(error), MAX_TEXT_LENGTH), { ...known, name, detail });
}

/** The failure with a note, if there is one, at the head of its detail. */
export function withNote(failure: Failure, note: string | undefined): Failure {
  return note ? { ...failure, detail: failure.detail ? `${note}\n${failure.detail}` : note } : failure;
}

/** A failure with only the name and message of what was thrown, which is much quicker to make. */
export function toTerseFailure(thrown: unknown, userCode: UserCode): Failure {
  try {
    if (thrown instanceof Error && !(thrown instanceof CheckError))
      return createFailure('error', clip(messageOf(thrown), MAX_TEXT_LENGTH), { name: String(thrown.name) });
  } catch {
    // Its getters throw.
  }
  return toFailure(thrown, userCode);
}

/** A failure with only the condition of a failed check, so that no error need be built. */
export function failureAt(site: string): Failure {
  return createFailure('check', clip(`Check failed: ${parseSite(site)[4]}`, MAX_TEXT_LENGTH), { code: 1 });
}

/** Turns whatever was thrown into bounded, plain data. It never throws. */
export function toFailure(thrown: unknown, userCode: UserCode, chain: unknown[] = []): Failure {
  try {
    if (host.values.isError(thrown) || thrown instanceof Error) return fromError(thrown, userCode, [...chain, thrown]);
  } catch {
    // Its getters throw, so it is shown like any other value.
  }
  return createFailure('error', chain.length > 0 ? show(thrown) : `Threw ${show(thrown)}, which is not an Error.`);
}
