// What an import of a file that is not code gives. A bundler would have dealt with these.
import { readText } from '../../../../compiler/project/read-text.js';
import { unpatched } from '../../../engine/unpatched.js';

const STYLE_SHEET = /\.(css|scss|sass|less|styl|stylus|pcss|postcss)$/i;
const MEDIA =
  /\.(a?png|jpe?g|jfif|gif|svg|ico|webp|avif|bmp|cur|jxl|tiff?|woff2?|eot|ttf|otf|mp[34]|m4a|webm|og[gv]|opus|wav|flac|aac|mov|vtt|pdf|webmanifest)$/i;

/** Whether a file, imported with this query, is an asset. */
export function isAsset(file: string, suffix = ''): boolean {
  return /^\?(raw|url)\b/.test(suffix) || STYLE_SHEET.test(file) || MEDIA.test(file);
}

/** Gives each name of a class as itself, but for those by which a promise or a compiled module is known. */
export const CLASS_NAMES: object = new Proxy(Object.create(null), {
  has: (_, key) => isClassName(key),
  get: (_, key) => (isClassName(key) ? key : undefined),
  set: () => true,
});

function isClassName(key: PropertyKey): boolean {
  return typeof key === 'string' && key !== 'then' && key !== '__esModule';
}

export function assetValue(file: string, suffix = ''): unknown {
  if (/^\?raw\b/.test(suffix)) return unpatched(() => readText(file));
  if (/^\?url\b/.test(suffix) || !STYLE_SHEET.test(file)) return file;
  return /\.module\.\w+$/.test(file) && !/^\?inline\b/.test(suffix) ? CLASS_NAMES : '';
}
