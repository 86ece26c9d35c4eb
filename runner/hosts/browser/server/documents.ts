// The documents and scripts that the server makes itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundlePath, OWN_FOLDER } from '../../../../compiler/installation.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { LIBRARIES_GLOBAL, OWN_PATH, RUNNER_GLOBAL } from '../protocol.js';
import type { ServerDialect } from './dialect.js';
import type { Project } from './project.js';

const quote = JSON.stringify;

const documentWith = (head: string): string =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">` +
  `<meta name="viewport" content="width=device-width, initial-scale=1"><title>everycheck</title>${head}</head><body></body></html>`;

export const TOP_DOCUMENT = documentWith(
  '<style>html { overflow: hidden } html, body, iframe { display: block; width: 100%; height: 100%; margin: 0; border: 0 }</style>' +
    `<script type="module" src="${OWN_PATH}script/page-top.js"></script>`,
);

/** In place of Vite's client, which would connect to its socket. Compiled style sheets call these. */
export const VITE_CLIENT = `const sheets = new Map();
export function updateStyle(id, text) {
  if (!sheets.has(id)) sheets.set(id, document.head.appendChild(document.createElement('style')));
  sheets.get(id).textContent = text;
}
export function removeStyle(id) { sheets.get(id)?.remove(); sheets.delete(id); }
export const createHotContext = () => new Proxy({ data: {} }, { get: (own, name) => own[name] ?? (() => undefined) });
export const injectQuery = (url, query) => /^[./]/.test(url) ? url.replace(/\\?|(?=#)|$/, (mark) => '?' + query + (mark && '&')) : url;
export class ErrorOverlay {}`;

/** The document of each test file's frame, with what the project's plugins add to it. */
export async function frameDocumentOf(
  project: Project,
  { script, libraries, document }: ServerDialect,
): Promise<string> {
  const { server } = project;
  const empty = documentWith(document ? `<style>${document.style}</style>` : '');
  const html = await server.transformIndexHtml('/index.html', document?.file ? readText(document.file) : empty);
  // Vite gives the values of `define` to the page as globals, by this module.
  const defines = (await server.environments.client.transformRequest('/@vite/env'))?.code ?? '';
  const scripts = [
    `<script>{${defines.replace(/^(export \{\s*\};?|\/\/# sourceMappingURL.*)$/gm, '').replaceAll('</', '<\\/')}\n}</script>`,
    ...libraries.map((name) => `<script src="${OWN_PATH}library/${name}.js"></script>`),
    `<script type="module" src="${OWN_PATH}script/${script}.js"></script>`,
  ];
  return html.replace(/<script type="module" src="\/@vite\/client"><\/script>/, () => scripts.join(''));
}

export function readScript(name: string): string {
  return readFileSync(join(OWN_FOLDER, 'bin', `${name}.js`), 'utf8');
}

/** One of the libraries that are bundled for Node, as a script that leaves it to be evaluated on first use. */
export function libraryScript(name: string): string {
  const large = bundlePath(`${name}.code`);
  const code = isFile(large)
    ? readFileSync(large, 'utf8')
    : `function (exports, require, module) {${readFileSync(bundlePath(name), 'utf8')}\n}`;
  return `(globalThis.${LIBRARIES_GLOBAL} ??= {})[${quote(name)}] = (process) => ${code};`;
}

/** A module whose exports are those of an object that the frame has. `call` asks the frame's runner for it. */
export function facadeOf(call: string, names: string[]): string {
  const exports = names.map(
    (name, index) => `const e${index} = all[${quote(name)}]; export { e${index} as ${quote(name)} };`,
  );
  return [`const all = globalThis.${RUNNER_GLOBAL}.${call};`, ...exports].join('\n');
}
