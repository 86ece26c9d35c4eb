// c8 reads each file from disk, as UTF-8 with LF or CRLF, and drops without a word one whose source map it cannot
// follow. In place of a file that it would misread, it is given a copy with the same offsets.
import fs, { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../../compiler/project/read-text.js';

/** The part of Istanbul's class that is used here. */
export interface CoverageMap {
  addFileCoverage(coverage: object): void;
  fileCoverageFor(path: string): { toJSON(): object; toSummary(): { toJSON(): Record<string, never> } };
  files(): string[];
  filter(keeps: (path: string) => boolean): void;
}

export class StandIns {
  /** The file that each copy stands for. */
  private readonly originals = new Map<string, string>();

  constructor(private readonly folder: string) {}

  /** The path that c8 is to read for a file, when it is not to follow a source map. */
  pathFor(file: string): string {
    const bytes = readFileSync(file);
    const asRead = bytes.toString();
    const text = (asRead.startsWith('\ufeff') ? asRead : decodeText(bytes))
      .replace(/\r(?!\n)/g, '\n')
      .replaceAll('sourceMappingURL=', 'sourceMappingURL:');
    if (text === asRead) return file;
    const copy = join(this.folder, `${this.originals.size}.js`);
    writeFileSync(copy, text);
    this.originals.set(copy, file);
    return copy;
  }

  /** Has the pages of the report show the copies' text. c8 gives no say in how Istanbul reads a source. */
  async whileDecoding(work: () => Promise<void>): Promise<void> {
    const copies = new Map<unknown, string>([...this.originals].map(([copy, file]) => [file, copy]));
    const read = fs.readFileSync;
    fs.readFileSync = ((path, options) => read(copies.get(path) ?? path, options)) as typeof read;
    try {
      await work();
    } finally {
      fs.readFileSync = read;
    }
  }

  restoreNames(map: CoverageMap): void {
    for (const [copy, path] of this.originals) map.addFileCoverage({ ...map.fileCoverageFor(copy).toJSON(), path });
    map.filter((path) => !this.originals.has(path));
  }
}
