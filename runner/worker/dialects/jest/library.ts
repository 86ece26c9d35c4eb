// Jest's own matchers, spies and printer. Verdicts differ between its versions, so there are two sets.
import type * as Expect from 'expect';
import type * as Mock from 'jest-mock';
import type * as Format from 'pretty-format';
import type { JestOptions } from '../../../protocol/jest.js';
import type { FileRun } from '../../engine/file-run.js';
import { libraryPerFile } from '../common/library.js';

export interface Library {
  expect: typeof Expect;
  mock: typeof Mock;
  format: typeof Format;
}

const older = libraryPerFile<Library>('jest-29');
const newer = libraryPerFile<Library>('jest-30');

export function optionsOf({ options }: Pick<FileRun, 'options'>): JestOptions {
  return options.dialect?.options as JestOptions;
}

export function libraryOf(run: FileRun): Library {
  return optionsOf(run).version < 30 ? older(run) : newer(run);
}
