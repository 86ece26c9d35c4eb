// What a frame is told before it runs a file, and what the parent is told of that file's inputs.
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { EnvironmentModuleNode } from 'vite';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import type { PathInput } from '../../../protocol/inputs.js';
import { Fingerprints } from '../../../protocol/inputs-fingerprint.js';
import type { Assignment, Message, RunOptions } from '../../../protocol/messages.js';
import type { FileSetup } from '../protocol.js';
import type { Project } from './project.js';
import type { Stage } from './stage.js';

const forPage = (path: string): string => path.replaceAll(sep, '/');

const snapshotFileOf = (file: string): string => join(dirname(file), '__snapshots__', `${basename(file)}.snap`);

export async function setUpFile(
  { project, dialect, settings }: Stage,
  options: RunOptions,
  assignment: Assignment,
): Promise<{ setup: FileSetup; modules: EnvironmentModuleNode[] }> {
  const { file } = assignment;
  const urls = await Promise.all([...(options.imports ?? []), file].map((path) => project.urlOfFile(path)));
  const modules = await project.crawl(urls);
  const texts = [file, snapshotFileOf(file)].map((path) => [forPage(path), isFile(path) ? readText(path) : null]);
  const setup: FileSetup = {
    options: { ...options, root: forPage(options.root) },
    assignment: { ...assignment, file: forPage(file) },
    layout: dialect.layout,
    servedRoot: project.server.config.root,
    urls,
    mappings: await project.mappingsAt(urls.at(-1) as string),
    files: Object.fromEntries(texts),
    fastCheck: project.urlOfPackage('fast-check', modules),
    takesScreenshots: dialect.takesScreenshots,
    isHeaded: !!settings.isHeaded,
    dialect: await dialect.setupOf?.(project),
  };
  return { setup, modules };
}

/** They serve watch mode. What else a page fetches is not seen, so its file is never taken from a cache. */
export function inputsOf(project: Project, { root }: RunOptions, test: string, used: string[]): Message {
  const disk = new Fingerprints();
  const all = [test, snapshotFileOf(test), ...project.server.config.configFileDependencies, ...used];
  const own = [...new Set(all.map((file) => resolve(file)))].filter(
    (file) => !isInNodeModules(relativePath(root, file)),
  );
  const paths = own.map((file): PathInput => ['content', relativePath(root, file), disk.of('content', file)]);
  const inputs = {
    paths,
    packages: [],
    written: [],
    answers: [],
    variables: [],
    listsVariables: false,
    unobservable: 'it runs in a browser',
  };
  return { type: 'inputs', inputs };
}
