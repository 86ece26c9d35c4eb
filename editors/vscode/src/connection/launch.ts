// The two ways to start a project's child process: by itself, or under VS Code's JavaScript debugger.
import { spawn } from 'node:child_process';
import { join, resolve } from 'node:path';
import * as vscode from 'vscode';
import { NODE_ADVICE, SetupError } from '../protocol.js';
import { Cancelled, type Launch } from './connection.js';

const CHILD = join(__dirname, 'child.cjs');
const MAX_STDERR = 4000;

/** The debugger calls this on each scope and object that it shows. It hides the variables of everycheck's compiler. */
const WITHOUT_TEMPORARIES = `function () {
  const isOwn = (name) => !name.startsWith('__ec_');
  if (Object.getPrototypeOf(this) !== null || Object.keys(this).every(isOwn)) return this;
  const shown = Object.entries(Object.getOwnPropertyDescriptors(this)).filter(([name]) => isOwn(name));
  return Object.create(null, Object.fromEntries(shown));
}`;

export interface Home {
  /** The folder with the project's package.json. */
  root: vscode.Uri;
  folder: vscode.WorkspaceFolder;
}

function nodeOf({ folder }: Home): string {
  const name = vscode.workspace.getConfiguration('everycheck', folder).get<string>('nodePath') || 'node';
  return /[\\/]/.test(name) ? resolve(folder.uri.fsPath, name) : name;
}

export function plainLaunch(home: Home): Launch {
  return (address) =>
    new Promise((end) => {
      const node = nodeOf(home);
      // That variable is for VS Code's own processes, and would turn an Electron that a test starts into a Node.
      const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
      const child = spawn(node, [CHILD, address], {
        cwd: home.root.fsPath,
        env,
        stdio: ['ignore', 'ignore', 'pipe'],
        windowsHide: true,
      });
      let stderr = '';
      child.stderr.setEncoding('utf8').on('data', (text: string) => {
        stderr = (stderr + text).slice(-MAX_STDERR);
      });
      child.on('error', ({ code }: NodeJS.ErrnoException) =>
        end(new SetupError(`Node could not be started as "${node}" (${code}). ${NODE_ADVICE}`, 'node')),
      );
      child.on('close', (status, signal) => {
        const message = `"${node}" has ended with ${signal ?? `status ${status}`}. Refresh the tests to start it again.`;
        end(new SetupError(`${message}\n${stderr}`.trim(), 'node'));
      });
    });
}

/** The debugger attaches to the workers too. They notice it, and lift their timeouts. */
export function debugLaunch(home: Home, testRun: vscode.TestRun): Launch {
  return async (address) => {
    const configuration = {
      type: 'node',
      request: 'launch',
      name: 'everycheck',
      runtimeExecutable: nodeOf(home),
      program: CHILD,
      args: [address],
      cwd: home.root.fsPath,
      autoAttachChildProcesses: true,
      // Files are compiled in memory, so breakpoints can be placed only as each one loads.
      pauseForSourceMap: true,
      outFiles: [],
      resolveSourceMapLocations: ['**', '!**/node_modules/**'],
      skipFiles: ['<node_internals>/**', '**/node_modules/everycheck/**'],
      customPropertiesGenerator: WITHOUT_TEMPORARIES,
      internalConsoleOptions: 'neverOpen',
    };
    let listener: vscode.Disposable | undefined;
    const ended = new Promise<void>((end) => {
      listener = vscode.debug.onDidTerminateDebugSession((session) => {
        if (!session.parentSession && session.configuration.args?.[0] === address) end();
      });
    });
    try {
      if (!(await vscode.debug.startDebugging(home.folder, configuration, { testRun })))
        return new Error('The debugger did not start. Enable the built-in extension "JavaScript Debugger".');
      await ended;
      return new Cancelled();
    } finally {
      listener?.dispose();
    }
  };
}
