// Reads scripts for the plan. What the parser finds is cached by content, so that a warm run need not load it.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { ScriptSummary } from '../../../compiler/index.js';
import { readBuild } from '../../../compiler/installation.js';
import { loadCompiler } from '../../../compiler/lazy.js';
import { isScript } from '../../../compiler/project/paths.js';
import { textOf } from '../../../compiler/project/read-text.js';
import { completePath } from '../../../compiler/project/resolve.js';
import { writeAtomically } from '../../platform/write-atomically.js';

type Cached = Record<string, [hash: string, summary: ScriptSummary | null]>;

const checksumOf = (json: string): string => `${readBuild().digest} ${crc32(json)}`;

function readCache(file: string | undefined): Cached {
  try {
    const [checksum, json = ''] = readFileSync(file ?? '', 'utf8').split('\n');
    return checksum === checksumOf(json) ? JSON.parse(json) : {};
  } catch {
    return {};
  }
}

function parse(text: string, file: string): ScriptSummary | null {
  try {
    return loadCompiler().summarize(text, file);
  } catch {
    // It has a syntax error, or syntax that only the project's own transformer knows.
    return null;
  }
}

export class Scripts {
  private readonly texts = new Map<string, string>();
  private readonly cacheFile: string | undefined;
  private cached: Cached | undefined;
  private hasNews = false;

  constructor(cacheFolder: string | undefined) {
    this.cacheFile = cacheFolder && join(cacheFolder, 'scripts.json');
  }

  textOf(file: string): string {
    const text = this.texts.get(file) ?? textOf(file);
    this.texts.set(file, text);
    return text;
  }

  /** Undefined for a file that cannot be parsed. */
  summaryOf(file: string): ScriptSummary | undefined {
    const text = this.textOf(file);
    const hash = process.getBuiltinModule('node:crypto').hash('sha1', text, 'base64');
    this.cached ??= readCache(this.cacheFile);
    if (this.cached[file]?.[0] !== hash) {
      this.cached[file] = [hash, parse(text, file)];
      this.hasNews = true;
    }
    return this.cached[file]?.[1] ?? undefined;
  }

  /** A script, and then those that it imports by a relative path, nearest first. */
  *closureOf(first: string): Generator<string> {
    const seen = new Set([first]);
    for (const file of seen) {
      yield file;
      const mayImport = /["'`]\.\.?[/"'`]/.test(this.textOf(file));
      for (const specifier of Object.keys((mayImport && this.summaryOf(file)?.imports) || {})) {
        const imported = specifier.startsWith('.') && completePath(join(dirname(file), specifier), false);
        if (imported && isScript(imported)) seen.add(imported);
      }
    }
  }

  save(): void {
    if (!this.hasNews || !this.cacheFile) return;
    const json = JSON.stringify(this.cached);
    try {
      writeAtomically(this.cacheFile, `${checksumOf(json)}\n${json}`);
    } catch {
      // The cache is read-only.
    }
  }
}
