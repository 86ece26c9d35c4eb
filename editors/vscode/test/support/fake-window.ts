// The built extension in a window that is only plain objects. Its child processes and everycheck are the real ones.
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';
import { globSync } from 'tinyglobby';
import { until } from '../../../../test/support/project.js';
import { Controller, pathOf } from './fake-controller.js';
import * as values from './fake-values.js';

const { CancellationTokenSource, EventEmitter, TestRunRequest, Uri } = values;
const BUNDLE = join(import.meta.dirname, '../../dist/extension.cjs');

function loadExtension(vscode) {
  const module = { exports: {} };
  const require = (name) => (name === 'vscode' ? vscode : createRequire(BUNDLE)(name));
  compileFunction(readFileSync(BUNDLE, 'utf8'), ['module', 'require', '__dirname'])(module, require, dirname(BUNDLE));
  return module.exports;
}

const descendantsOf = (items) => [...items.values()].flatMap((item) => [item, ...descendantsOf(item.children)]);

export class FakeWindow {
  controller = new Controller();
  notices = [];
  marks = new Map();
  commands = {};
  /** The button that the user presses on a notification that has it. */
  answer = undefined;
  private readonly emitters = {};
  private readonly on = (name) => this.emitter(name).event;

  constructor(projects, { settings = {}, isTrusted = true } = {}) {
    this.settings = settings;
    this.vscode = { ...values, ...this.services(), workspace: this.workspace(projects, isTrusted) };
    this.extension = loadExtension(this.vscode);
    this.extension.activate({ subscriptions: [] });
  }

  emitter(name) {
    this.emitters[name] ??= new EventEmitter();
    return this.emitters[name];
  }

  private workspace(projects, isTrusted) {
    const workspaceFolders = projects.map(({ root }) => ({ name: basename(root), uri: Uri.file(root) }));
    const watcher = { onDidCreate: this.on('create'), onDidChange: this.on('change'), onDidDelete: this.on('delete') };
    return {
      isTrusted,
      workspaceFolders,
      getWorkspaceFolder: ({ fsPath }) => workspaceFolders.find(({ uri }) => fsPath.startsWith(uri.fsPath)),
      getConfiguration: () => ({ get: (key) => this.settings[key] }),
      findFiles: async ({ folder, pattern }, ignore) =>
        globSync(pattern, { cwd: folder.uri.fsPath, ignore, absolute: true }).map(Uri.file),
      createFileSystemWatcher: () => ({ ...watcher, dispose() {} }),
      onDidSaveTextDocument: this.on('save'),
      onDidChangeTextDocument: this.on('edit'),
      onDidChangeConfiguration: this.on('settings'),
      onDidChangeWorkspaceFolders: this.on('folders'),
      onDidGrantWorkspaceTrust: this.on('trust'),
    };
  }

  private services() {
    const notify = async (text, ...buttons) => {
      this.notices.push(text);
      return buttons.find((button) => button === this.answer);
    };
    const marks = {
      set: (uri, list) => this.marks.set(uri.fsPath, list),
      has: (uri) => this.marks.has(uri.fsPath),
      delete: (uri) => this.marks.delete(uri.fsPath),
    };
    return {
      tests: { createTestController: () => this.controller },
      languages: { createDiagnosticCollection: () => marks },
      commands: {
        registerCommand: (name, action) => Object.assign(this.commands, { [name]: action }),
        async executeCommand() {},
      },
      window: {
        visibleTextEditors: [],
        onDidChangeVisibleTextEditors: this.on('editors'),
        showErrorMessage: notify,
        showWarningMessage: notify,
        showInformationMessage: notify,
        createOutputChannel: () => ({ clear() {}, append() {}, show() {} }),
        withProgress: (_, task) => task(undefined, new CancellationTokenSource().token),
      },
    };
  }

  /** The paths of all items. */
  get tree() {
    return descendantsOf(this.controller.items).map(pathOf);
  }

  items(label) {
    return descendantsOf(this.controller.items).filter((item) => item.label === label);
  }

  /** Waits for an item. */
  async item(label) {
    await until(() => this.items(label).length > 0, 60_000);
    return this.items(label)[0];
  }

  async expand(label) {
    await this.controller.resolveHandler(await this.item(label));
  }

  /** Resolves when the run has ended, unless it is continuous. */
  async run(include, { exclude, profile = 'Run', continuous = false, source = new CancellationTokenSource() } = {}) {
    await this.controller.profiles[profile].runHandler(
      new TestRunRequest(include, exclude, profile, continuous),
      source.token,
    );
    return this.controller.runs.at(-1);
  }

  show(path, line = 1) {
    const text = readFileSync(path, 'utf8');
    const getText = (range) =>
      range ? text.split('\n')[range.start.line].slice(range.start.character, range.end.character) : text;
    const document = { uri: Uri.file(path), languageId: 'typescript', version: 1, getText };
    const editor = { document, selection: { active: { line: line - 1 } } };
    Object.assign(this.vscode.window, { visibleTextEditors: [editor], activeTextEditor: editor });
    this.emitter('editors').fire();
    return document;
  }

  save(project, name, text) {
    project.write({ [name]: text });
    this.emitter('save').fire({ uri: Uri.file(project.path(name)) });
    this.emitter('change').fire(Uri.file(project.path(name)));
  }

  create(project, name, text) {
    project.write({ [name]: text });
    this.emitter('create').fire(Uri.file(project.path(name)));
  }

  delete(project, name) {
    rmSync(project.path(name), { recursive: true });
    this.emitter('delete').fire(Uri.file(project.path(name)));
  }

  close = () => this.extension.deactivate();
}
