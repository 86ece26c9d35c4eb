// Whether Jest runs with Node's flag for ES modules. Without it, Jest takes every file for CommonJS.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { readText } from '../../../../compiler/project/read-text.js';
import type { Call } from '../../common/config/calls.js';
import type { JestOptions, Transform } from '../options.js';
import type { Completed } from './options.js';

export function moduleRulesOf(
  { rootDir, extensionsToTreatAsEsm }: Completed,
  transforms: Transform[],
  call: Call,
  root: string,
): Pick<JestOptions, 'moduleSupport' | 'keepsModules'> {
  const npmSettings = join(root, '.npmrc');
  const places = [
    call.isScripted ? call.nodeFlags : JSON.stringify(nearestPackage(root)?.contents.scripts),
    process.env.NODE_OPTIONS,
    process.execArgv,
    existsSync(npmSettings) && readText(npmSettings),
  ];
  const hasFlag = places.join().includes('experimental-vm-modules');
  const isModulePackage = nearestPackage(rootDir)?.contents.type === 'module';
  // A script that calls everycheck needs no flag. Its modules stay as they are unless something is set to compile them.
  const compiles = transforms.some(({ builtIn }) => !builtIn?.keepsSyntax && !builtIn?.readsTsconfig);
  const isMeant = !call.isScripted && isModulePackage && (!compiles || extensionsToTreatAsEsm.length > 0);
  if (!hasFlag && !isMeant) return { moduleSupport: call.isScripted ? 'off' : 'unknown', keepsModules: false };
  return { moduleSupport: 'on', keepsModules: isModulePackage || extensionsToTreatAsEsm.length > 0 };
}
