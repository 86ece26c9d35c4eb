// The items of one project, down to its files.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { PlannedFile } from '../../../../runner/node.js';
import { fileId, type TestFile } from '../../../../runner/protocol/test-id.js';
import { labelText } from '../plain-text.js';
import { FileTests } from './file-tests.js';

export class ProjectTree {
  readonly item: vscode.TestItem;
  /** By id. One file is here once for each of a workspace's projects that runs it. */
  private readonly byId = new Map<string, FileTests>();
  private readonly byItem = new WeakMap<vscode.TestItem, FileTests>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly root: vscode.Uri,
    name: string,
  ) {
    this.item = controller.createTestItem(root.toString(), labelText(name));
  }

  get files(): FileTests[] {
    return [...this.byId.values()];
  }

  uriOf(path: string): vscode.Uri {
    return posix.isAbsolute(path) || /^\w:/.test(path) ? vscode.Uri.file(path) : vscode.Uri.joinPath(this.root, path);
  }

  find(file: TestFile): FileTests | undefined {
    return this.byId.get(fileId(file));
  }

  /** The file that an item is, or is in. */
  fileOf(item: vscode.TestItem | undefined): FileTests | undefined {
    return item && (this.byItem.get(item) ?? this.fileOf(item.parent));
  }

  private folderItem(path: string): vscode.TestItem {
    if (path === posix.dirname(path)) return this.item;
    const { children } = this.folderItem(posix.dirname(path));
    const known = children.get(`${path}/`);
    if (known) return known;
    const item = this.controller.createTestItem(`${path}/`, labelText(posix.basename(path)));
    children.add(item);
    return item;
  }

  /** The tests of a file, which is added if it is new. */
  add({ file, project }: TestFile): FileTests {
    const id = fileId({ file, project });
    const known = this.byId.get(id);
    if (known) return known;
    const item = this.controller.createTestItem(id, labelText(posix.basename(file)), this.uriOf(file));
    item.canResolveChildren = true;
    item.description = project && labelText(project);
    const tests = new FileTests(this.controller, item, id, file);
    this.byId.set(id, tests);
    this.byItem.set(item, tests);
    this.folderItem(posix.dirname(file)).children.add(item);
    return tests;
  }

  /** Removes an item, and the folders that this leaves empty. */
  private remove(item: vscode.TestItem): void {
    const parent = item.parent as vscode.TestItem;
    parent.children.delete(item.id);
    if (parent !== this.item && parent.children.size === 0) this.remove(parent);
  }

  setFiles(planned: PlannedFile[]): void {
    const kept = new Set(planned.map(({ file, project }) => this.add({ file, project: project ?? undefined })));
    for (const file of this.files.filter((known) => !kept.has(known))) {
      this.byId.delete(file.id);
      this.remove(file.item);
    }
  }
}
