// Turns the items of a request into the ids that the runner takes.
import type { TestItem, TestRunRequest } from 'vscode';
import type { ProjectTree } from './project-tree.js';

export interface Selection {
  /** Absent for the whole project. */
  ids?: string[] | undefined;
  /** The items that those stand for. */
  items: TestItem[];
}

export const childrenOf = ({ children }: TestItem): TestItem[] => [...children].map(([, child]) => child);

function withAncestors(items: readonly TestItem[]): Set<TestItem> {
  const all = new Set(items);
  for (const { parent } of all) if (parent) all.add(parent);
  return all;
}

/** A file goes by its own id where it can, so that tests which are not yet listed run too. */
export function select(
  tree: ProjectTree,
  { include = [tree.item], exclude = [] }: Pick<TestRunRequest, 'include' | 'exclude'>,
): Selection | undefined {
  const [included, excluded] = [new Set(include), new Set(exclude)];
  const [leadsToIncluded, leadsToExcluded] = [withAncestors(include), withAncestors(exclude)];
  if (included.has(tree.item) && !leadsToExcluded.has(tree.item)) return { items: [tree.item] };
  const chosen = new Map<string, TestItem>();
  const visit = (item: TestItem, isInIncluded: boolean): void => {
    const isIncluded = isInIncluded || included.has(item);
    if (excluded.has(item) || !(isIncluded || leadsToIncluded.has(item))) return;
    const file = tree.fileOf(item);
    const id = file?.item === item && !leadsToExcluded.has(item) ? file.id : file?.testIdOf(item);
    if (isIncluded && id !== undefined) chosen.set(id, item);
    else for (const child of childrenOf(item).sort(bySortText)) visit(child, isIncluded);
  };
  visit(tree.item, false);
  return chosen.size > 0 ? { ids: [...chosen.keys()], items: [...chosen.values()] } : undefined;
}

/** Tests run in the order of their ids, which must be the file's and not the order in which they were added. */
function bySortText(left: TestItem, right: TestItem): number {
  return Number(left.sortText ?? 0) - Number(right.sortText ?? 0);
}
