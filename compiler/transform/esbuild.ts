// Runs esbuild's program. The package `esbuild` is no dependency, since pnpm refuses to install its script unasked.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const MAP_COMMENT = '//# sourceMappingURL=data:application/json;base64,';

export type Outcome = { code: string; mappings: string | undefined } | { problem: string; line: number };

function findProgram(): string {
  const name = `@esbuild/${process.platform}-${process.arch}`;
  try {
    return createRequire(import.meta.url).resolve(
      `${name}/${process.platform === 'win32' ? 'esbuild.exe' : 'bin/esbuild'}`,
    );
  } catch {
    throw new Error(`Standard decorators are compiled by ${name}. Run: npm install --save-dev ${name}`);
  }
}

/** Compiles one text, with flags of esbuild's command line. */
export function runEsbuild(input: string, flags: string[], sourceMap: boolean): Outcome {
  const mapFlags = sourceMap ? ['--sourcemap=inline', '--sources-content=false'] : [];
  const words = [...flags, ...mapFlags, '--log-level=error', '--color=false'];
  const { status, stdout, stderr, error } = spawnSync(findProgram(), words, {
    input,
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (status !== 0) {
    const [, problem, line] = /\[ERROR\] (.*)\s+<stdin>:(\d+)/.exec(stderr ?? '') ?? [];
    if (problem) return { problem, line: Number(line) };
    throw new Error(`esbuild failed: ${error?.message ?? stderr}`);
  }
  if (!sourceMap) return { code: stdout, mappings: undefined };
  const end = stdout.lastIndexOf(MAP_COMMENT);
  const map = Buffer.from(stdout.slice(end + MAP_COMMENT.length), 'base64').toString();
  return { code: stdout.slice(0, end), mappings: JSON.parse(map).mappings };
}
