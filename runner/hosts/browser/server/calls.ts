// What a frame may ask of the server: modules, files, input and pictures.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { loadCompiler } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { decodeText, isFile, readText } from '../../../../compiler/project/read-text.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import { hashText } from '../../../protocol/hash.js';
import { shortHash } from '../../../protocol/inputs-fingerprint.js';
import type { Handler } from '../peer.js';
import type { Area, Size } from '../protocol.js';
import type { TabState } from './tab-state.js';

function fileCalls(tab: TabState, { options: { cacheFolder } }: BrowserSettings): Record<string, Handler> {
  const allowed = (path: string): string => {
    if (tab.project.allows(resolve(path))) return resolve(path);
    throw new Error(`A test in a browser may not read ${path}. See Vite's option server.fs.`);
  };
  const bytesOf = (path: string): Buffer | undefined => {
    tab.filesRead.add(allowed(path));
    return isFile(path) ? readFileSync(path) : undefined;
  };
  return {
    has: (path: string) => isFile(path),
    readText(path: string) {
      const bytes = bytesOf(path);
      return bytes && decodeText(bytes);
    },
    readExactly: (path: string) => bytesOf(path)?.toString(),
    digestOf: (path: string) => hashText(bytesOf(path)?.toString('latin1') ?? ''),
    namesIn: (path: string) => (existsSync(path) ? readdirSync(allowed(path)) : []),
    callSpans: (path: string, name: string) => loadCompiler().callSpans(readText(allowed(path)), name),
    writeCache(path: string, text: string) {
      if (cacheFolder && resolve(path).startsWith(cacheFolder + sep)) writeAtomically(resolve(path), text);
    },
  };
}

export function callsOf(tab: TabState, settings: BrowserSettings): Record<string, Handler> {
  return {
    ...fileCalls(tab, settings),
    resolve: (specifier: string, importer: string) => tab.project.resolve(specifier, importer),
    mappingsAt: (url: string) => tab.project.mappingsAt(url),
    explain(url: string) {
      tab.notes.clear();
      return tab.project.explain(url);
    },
    print: (text: string) => void process.stdout.write(text),
    click: (x: number, y: number, button: 'left', count: number) => tab.input.click(x, y, button, count),
    hover: (x: number, y: number) => tab.input.hover(x, y),
    type: (text: string) => tab.page.keyboard.type(text),
    press: (key: string) => tab.input.press(key),
    resize: (size: Size) => tab.input.resize(size),
    screenshot: async (area: Area | null) =>
      Buffer.from(await tab.page.screenshot(area ?? undefined)).toString('base64'),
    /** `key` stands for the test, so that its next failure replaces the picture. */
    async saveScreenshot(key: string, area: Area) {
      const file = join(settings.outputFolder, `${shortHash(settings.name + key).replace(/\W/g, '')}.png`);
      writeAtomically(file, await tab.page.screenshot(area));
      return relativePath(settings.options.root, file);
    },
  };
}
