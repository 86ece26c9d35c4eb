// Gives tests the ids by which they are reported and asked for.
import { childId, fileId, namesakeId, outermostTestId, subtestPrefix } from '../protocol/test-id.js';
import type { TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';

function prefixOf(run: FileRun, node: TestNode): string {
  if (!node.parent) return fileId({ file: run.name, project: run.assignment.project });
  return node.kind === 'group' ? node.testId : subtestPrefix(node.testId);
}

/** Gives ids to nodes, which come in the order of the tree. */
export function assignTestIds(run: FileRun, nodes: TestNode[]): void {
  for (const node of nodes) {
    const first = childId(prefixOf(run, node.parent as TestNode), node.title);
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

/** For each test that the assignment asks for, its place in the order. Undefined if the whole file is to run. */
export function ranksOf({ assignment: { ids, project }, name }: FileRun): Map<string, number> | undefined {
  if (!ids || ids.includes(fileId({ file: name, project }))) return undefined;
  return new Map([...new Set(ids.map(outermostTestId))].map((id, index) => [id, index]));
}
