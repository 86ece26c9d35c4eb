// What an import of a style sheet or an image gives in Vitest. Such values end up in snapshots.
import { join } from 'node:path';
import { relativePath } from '../../../../compiler/project/paths.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { readFileSync } from '../../../platform/originals.js';
import type { VitestOptions } from '../options.js';
import type { Untyped } from './file.js';
import { matches } from './patterns.js';

const STYLE_SHEET = /\.(css|scss|sass|less|styl|stylus|pcss|postcss)$/;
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
  const hash = process
    .getBuiltinModule('node:crypto')
    .createHash(version < 3 ? 'md5' : 'sha1')
    .update(relativePath(root, file))
    .digest('hex');
  return (name) => (assets.css.isScoped ? `_${name}_${hash.slice(0, 6)}` : name);
}

function valueOfStyleSheet(file: string, isInline: boolean, options: VitestOptions): unknown {
  const { include, exclude } = options.assets.css;
  const [isIncluded, isExcluded] = [include, exclude].map((list) => list.some((it) => matches(file, it, options.root)));
  const text = isIncluded && !isExcluded && file.endsWith('.css') ? readText(file) : '';
  const scoped = /\.module\.\w+$/.test(file) ? scopingOf(file, options) : undefined;
  const css = scoped ? text.replace(CLASS_NAME, (_, global, name) => global ?? `.${scoped(name)}`) : text;
  if (isInline) return css;
  if (css) addToDocument(css, file);
  if (!scoped) return '';
  if (css)
    return Object.fromEntries(
      [...text.matchAll(CLASS_NAME)].flatMap(([, , name]) => (name ? [[name, scoped(name)]] : [])),
    );
  const isClass = (key: PropertyKey): key is string => typeof key === 'string' && !/^(then|__esModule)$/.test(key);
  return new Proxy(Object.create(null), { get: (_, key) => (isClass(key) ? scoped(key) : undefined) });
}

export function valueOfAsset(file: string, suffix: string, options: VitestOptions): unknown {
  if (/^\?raw\b/.test(suffix)) return readText(file);
  if (/^\?url\b/.test(suffix) || !STYLE_SHEET.test(file)) return urlOf(file, options);
  return valueOfStyleSheet(file, /^\?inline\b/.test(suffix), options);
}
