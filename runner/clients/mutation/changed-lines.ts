import { askGit, baseOf, git } from '../../api.js';

/** The files that have changed since a git reference, each with a test of whether a line of it has. */
export function changedLines(root: string, reference: string): Map<string, (line: number) => boolean> {
  const { changes } = askGit(root, reference);
  const base = baseOf(root, reference);
  const rangesOf = (file: string): [first: number, count: number][] => {
    const flags = ['--unified=0', '--inter-hunk-context=0', '--text', '--no-color', '--no-ext-diff', '--no-textconv'];
    const diff = git(root, ['--literal-pathspecs', 'diff', ...flags, base, '--', file]);
    return [...diff.matchAll(/^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm)].map(([, first, count]) => [
      Number(first),
      Number(count ?? 1),
    ]);
  };
  return new Map(
    changes.map(({ file, kind }) => {
      let ranges: ReturnType<typeof rangesOf> | undefined;
      const hasChanged = (line: number): boolean => {
        ranges ??= rangesOf(file);
        return ranges.some(([first, count]) => line >= first && line < first + count);
      };
      return [file, kind === 'untracked' ? () => true : hasChanged];
    }),
  );
}
