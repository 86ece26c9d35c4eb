// What an import of a style sheet or an image gives in Vitest. Such values end up in snapshots.
import { join } from 'node:path';
import { relativePath } from '../../../../compiler/project/paths.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { readFileSync } from '../../../platform/originals.js';
import { scopedClassName } from '../class-names.js';
import type { VitestOptions } from '../options.js';
import { matches } from '../patterns.js';
import type { Untyped } from './file.js';
import type { ProcessedStyle, ServerClient } from './server-client.js';

const STYLE_SHEET = /\.(css|scss|sass|less|styl|stylus|pcss|postcss)$/;
const WORKER_QUERY = /[?&](shared)?worker(&|$)/;
/** A class in a selector, which is whatever comes before an opening brace. */
const CLASS_NAME = /:global\(([^)]*)\)|\.(-?[_a-z][\w-]*)(?=[^{};]*\{)/gi;
/** Text and quotes within quotes do not survive the compact form of a data URL. */
const NEEDS_BASE64 = /<text|<foreignObject|"[^"']*'[^"]*"|'[^'"]*"[^']*'/;

function dataUrlOf(bytes: Buffer): string {
  const text = bytes.toString();
  if (NEEDS_BASE64.test(text)) return `data:image/svg+xml;base64,${bytes.toString('base64')}`;
  const compact = text.trim().replace(/>\s+</g, '><').replace(/\s+/g, ' ').replaceAll('"', "'");
  return `data:image/svg+xml,${compact.replace(/[%#<> ]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)}`;
}

/** The address at which Vite's server would have a file. */
export function urlOf(file: string, { root, assets: { publicDir, inlineLimit } }: VitestOptions): string {
  const bytes = file.endsWith('.svg') ? readFileSync(file) : undefined;
  if (bytes && bytes.length < inlineLimit) return dataUrlOf(bytes);
  const path = [publicDir ?? root, root].map((top) => relativePath(top, file)).find((path) => !path.startsWith('..'));
  return encodeURI(path ? `/${path}` : join('/@fs', file).replaceAll('\\', '/'));
}

function addToDocument(css: string, file: string): void {
  const document: Untyped = Reflect.get(globalThis, 'document');
  const element = document?.createElement('style');
  if (!element) return;
  element.setAttribute('type', 'text/css');
  element.setAttribute('data-vite-dev-id', file);
  element.textContent = css;
  document.head.appendChild(element);
}

function scopingOf(file: string, { root, assets, version }: VitestOptions): (name: string) => string {
  return (name) => (assets.css.isScoped ? scopedClassName(name, file, root, version) : name);
}

const isModule = (file: string): boolean => /\.module\.\w+$/.test(file);

/** For a project that has no Vite. */
function processPlainly(file: string, options: VitestOptions): ProcessedStyle {
  const text = readText(file);
  if (!file.endsWith('.css') || /@import\b|\bcomposes\s*:/.test(text))
    throw new Error(`Vitest's option "css" includes ${file}, which needs Vite. Run: npm install --save-dev vite`);
  if (!isModule(file)) return { css: text };
  const scoped = scopingOf(file, options);
  const names = [...text.matchAll(CLASS_NAME)].flatMap(([, , name]) => name ?? []);
  const css = text.replace(CLASS_NAME, (_, global, name) => global ?? `.${scoped(name)}`);
  const { localsConvention: convention = '' } = options.assets.css;
  const keysOf = (name: string): string[] => {
    const joined = name.replace(convention.startsWith('dashes') ? /-+(\w)/g : /[-_]+(\w)/g, (_, letter) =>
      letter.toUpperCase(),
    );
    return convention.endsWith('Only') ? [joined] : convention ? [name, joined] : [name];
  };
  return { css, classes: Object.fromEntries(names.flatMap((name) => keysOf(name).map((key) => [key, scoped(name)]))) };
}

/** A style sheet that is not processed is empty, and has every class (node/plugins/cssEnabler.ts). */
function emptyStyleSheet(file: string, options: VitestOptions): unknown {
  if (!isModule(file)) return '';
  const scoped = scopingOf(file, options);
  const isClass = (key: PropertyKey): key is string => typeof key === 'string' && !/^(then|__esModule)$/.test(key);
  return new Proxy(Object.create(null), { get: (_, key) => (isClass(key) ? scoped(key) : undefined) });
}

/** What `?worker` gives: a function that starts the file as a worker (Vite's plugins/worker.ts). */
function workerOf(file: string, suffix: string, options: VitestOptions): unknown {
  const url = `${urlOf(file, options)}?worker_file&type=module`;
  if (/[?&]url(&|$)/.test(suffix)) return url;
  return function WorkerWrapper(given?: { name?: string }): object {
    const Class = Reflect.get(globalThis, suffix.includes('sharedworker') ? 'SharedWorker' : 'Worker');
    return new Class(url, { type: 'module', name: given?.name });
  };
}

/** Whether Vite takes for an asset what our loader would not. */
export function isAssetOfVite(file: string, suffix: string, { assets, root }: VitestOptions): boolean {
  return (
    file.endsWith('.txt') || WORKER_QUERY.test(suffix) || assets.include.some((pattern) => matches(file, pattern, root))
  );
}

export function valueOfAsset(file: string, suffix: string, options: VitestOptions, server?: ServerClient): unknown {
  if (WORKER_QUERY.test(suffix)) return workerOf(file, suffix, options);
  if (/^\?raw\b/.test(suffix) && !STYLE_SHEET.test(file)) return readText(file);
  if (/^\?url\b/.test(suffix) || !STYLE_SHEET.test(file)) return urlOf(file, options);
  const { include, exclude } = options.assets.css;
  const [isIncluded, isExcluded] = [include, exclude].map((list) =>
    list.some((pattern) => matches(file + suffix, pattern, options.root)),
  );
  if (!isIncluded || isExcluded) return suffix ? '' : emptyStyleSheet(file, options);
  if (/^\?raw\b/.test(suffix)) return readText(file);
  const { css, classes } = server?.styleOf(file) ?? processPlainly(file, options);
  if (/^\?inline\b/.test(suffix)) return css;
  addToDocument(css, file);
  return classes ? { ...classes } : '';
}
