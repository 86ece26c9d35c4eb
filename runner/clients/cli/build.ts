import { chmodSync, copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Built, compileFile } from '../../../compiler/build/compile-file.js';
import { planBuild } from '../../../compiler/build/plan.js';
import { isRunnable } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { formatPlace } from '../../../src/failure/place.js';
import type { Settings } from '../../api.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import { plural } from '../../protocol/plural.js';
import { standardOutput } from '../output/streams.js';

function write(outputs: Map<string, string>, built: Map<string, Built>): void {
  for (const [file, output] of outputs) {
    if (output === file || built.get(file)?.files.length) continue;
    mkdirSync(dirname(output), { recursive: true });
    copyFileSync(file, output);
  }
  // After the copies, since a new map takes the place of the one that came with its file.
  for (const [file, { files }] of built) {
    const { mode } = statSync(file);
    for (const [path, contents] of files) writeAtomically(path, contents);
    chmodSync(outputs.get(file) as string, mode);
  }
}

export function build(settings: Settings): number {
  const { operands, root, release = false, flags } = settings;
  const [source] = operands;
  const outDir = flags['in-place'] ? flags['out-dir'] : settings['out-dir'];
  const isInPlace = flags['out-dir'] ? flags['in-place'] : settings['in-place'];
  if (source === undefined || operands.length > 1)
    throw new UsageError('build takes one file or folder: everycheck build SRC --out-dir OUT');
  if (!outDir === !isInPlace) throw new UsageError('build needs either --out-dir OUT or --in-place');
  const outputs = planBuild(source, outDir && resolve(settings.folderOf('out-dir'), outDir));

  const built = new Map<string, Built>();
  const errors: string[] = [];
  for (const file of [...outputs.keys()].filter(isRunnable)) {
    try {
      built.set(file, compileFile(file, { root, release, outputs }));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      errors.push(`${error.message}\n`);
    }
  }
  if (errors.length > 0) {
    process.stderr.write(
      `${errors.join('')}everycheck: ${plural(errors.length, 'file')} could not be compiled, so nothing was written\n`,
    );
    return 1;
  }
  try {
    write(outputs, built);
  } catch (error) {
    throw new UsageError(`the build could not be written: ${(error as Error).message}`);
  }
  const results = [...built.values()];
  for (const warning of results.flatMap(({ warnings }) => warnings))
    process.stderr.write(`${formatPlace(warning)}: warning: ${warning.message}\n`);
  const removed = results.reduce((sum, result) => sum + result.removed, 0);
  const copied = outputs.size - built.size;
  const parts = [
    `Built ${plural(built.size, 'file')} for ${release ? 'release' : 'debug'}`,
    copied > 0 && `copied ${copied}`,
    `removed ${plural(removed, 'assert')}`,
  ];
  standardOutput().write(`${parts.filter(Boolean).join(', ')}\n`);
  return 0;
}
