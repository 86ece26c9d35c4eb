// Gives tests the ids by which they are reported and asked for.
import { childId, fileId, namesakeId, outermostTestId, subtestPrefix } from '../protocol/test-id.js';
import type { TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';

export function fileIdOf(run: FileRun, { file }: TestNode): string {
  return fileId({ file: file.name, project: run.assignment.project });
}

function prefixOf(run: FileRun, node: TestNode): string {
  const parent = node.parent as TestNode;
  if (!parent.parent) return fileIdOf(run, node);
  return parent.kind === 'group' ? parent.testId : subtestPrefix(parent.testId);
}

/** Gives ids to nodes, which come in the order of the tree. */
export function assignTestIds(run: FileRun, nodes: TestNode[]): void {
  for (const node of nodes) {
    const first = childId(prefixOf(run, node), node.title);
    // A retry defines its subtests again, so each attempt counts its own.
    let owner = node.parent as TestNode;
    while (owner.kind === 'group' && owner.parent) owner = owner.parent;
    const attempt = owner.attempt ?? run.attempt;
    attempt.namesakes ??= new Map();
    const number = node.kind === 'group' ? 1 : (attempt.namesakes.get(first) ?? 0) + 1;
    if (node.kind !== 'group') attempt.namesakes.set(first, number);
    node.testId = namesakeId(first, number);
  }
}

/** A test's place among the ids that were asked for, or undefined if it is not wanted. */
export type RankOf = (test: TestNode) => number | undefined;

export function rankTests(run: FileRun, ids: string[]): RankOf {
  const ranks = new Map([...new Set(ids.map(outermostTestId))].map((id, index) => [id, index]));
  return (test) => ranks.get(test.testId) ?? ranks.get(fileIdOf(run, test));
}
