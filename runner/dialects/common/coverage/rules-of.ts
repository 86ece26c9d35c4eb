import type { CoverageSettings } from '../../../protocol/coverage.js';
import { jestFileRules } from '../../jest/coverage/files.js';
import { vitestFileRules } from '../../vitest/coverage/files.js';
import type { FileRules } from './file-rules.js';

export function fileRulesOf(settings: CoverageSettings): FileRules {
  return settings.dialect === 'jest' ? jestFileRules(settings) : vitestFileRules(settings);
}
