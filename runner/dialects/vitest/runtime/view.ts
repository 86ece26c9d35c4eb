import { type FileRun, SafeWeakMap, type TestNode } from '../../../engine/index.js';
import { optionsOf, type Untyped } from './file.js';

const views = new SafeWeakMap<TestNode, Untyped>();

/** A file, group or test as the plain object that Vitest calls a task. Its options are added when it is defined. */
export function viewOf(run: FileRun, node: TestNode): Untyped {
  const { parent, title, name, id, kind } = node;
  if (!views.has(node)) {
    views.set(node, {
      id: `${run.name}_${id}`,
      type: kind === 'group' ? 'suite' : 'test',
      name: title,
      fullName: parent ? `${run.name} > ${name}` : name,
      fullTestName: parent && name,
      mode: node.options.skip === 'todo' ? 'todo' : node.inherited('skip') === undefined ? 'run' : 'skip',
      concurrent: node.inherited('concurrent'),
      meta: {},
      tags: [],
      annotations: [],
      ...(!parent && { filepath: run.assignment.file, projectName: optionsOf(run).name, pool: optionsOf(run).pool }),
      suite: parent?.parent && viewOf(run, parent),
      get file(): unknown {
        return viewOf(run, node.root);
      },
      get tasks(): unknown[] {
        return node.children.map((child) => viewOf(run, child));
      },
    });
  }
  return views.get(node);
}
