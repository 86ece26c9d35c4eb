// The files of named snapshots. They look like JavaScript, but are only ever parsed.

export interface SnapshotFile {
  /** The comments before the first snapshot. */
  header: string;
  entries: Map<string, string>;
}

const GAP = /\s*(?:\/\/.*\s*)*/y;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{(0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}|([^xu1-9]))/y;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', 0: '\0', '\n': '' };
/** For each quote, what interrupts the plain text of its literal. */
const STOPS: Record<string, RegExp> = { '`': /[`\\]|\$\{/g, '"': /["\\\n]/g, "'": /['\\\n]/g };

class Reader {
  at = 0;

  constructor(
    readonly text: string,
    private readonly name: string,
  ) {}

  private refuse(problem: string): never {
    const line = this.text.slice(0, this.at).split('\n').length;
    throw new Error(`${this.name}:${line}: ${problem}. Mend the file, or delete it to take its snapshots anew.`);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Passes over space and comments, and returns them. */
  gap(): string {
    return this.match(GAP)?.[0] ?? '';
  }

  expect(pattern: RegExp): string {
    this.gap();
    return this.match(pattern)?.[0] ?? this.refuse('this is not a snapshot, and a snapshot file holds nothing else');
  }

  literal(): string {
    const quote = this.expect(/[`"']/y);
    for (let value = ''; ; ) {
      const start = this.at;
      const stop = this.match(STOPS[quote] as RegExp);
      if (!stop || stop[0] === '\n') return this.refuse('this text is never closed');
      value += this.text.slice(start, stop.index);
      if (stop[0] === quote) return value;
      if (stop[0] !== '\\') this.refuse('this is code, and a snapshot file is never run');
      this.at = stop.index;
      const [, byte, unit, point, letter] = this.match(ESCAPE) ?? this.refuse('this is no valid escape');
      value += letter ? (ESCAPED[letter] ?? letter) : String.fromCodePoint(Number(`0x${byte ?? unit ?? point}`));
    }
  }

  /** Marks inside a value would pass for its text. A value that has such lines is written with them escaped. */
  refuseConflict(): void {
    const start = /^<{7}( .*)?$/m.exec(this.text);
    if (!start || !/^={7}$/m.test(this.text) || !/^>{7}( .*)?$/m.test(this.text)) return;
    this.at = start.index;
    this.refuse('this is the mark of a merge conflict');
  }
}

/** Reads the text of a snapshot file. `name` is for the error, which gives the line. */
export function parseSnapshots(text: string, name: string): SnapshotFile {
  // As in JavaScript, so a checkout with CRLF changes no value.
  const reader = new Reader(text.replace(/\r\n?/g, '\n'), name);
  reader.refuseConflict();
  const header = reader.gap().trim();
  const entries = new Map<string, string>();
  while (reader.at < reader.text.length) {
    reader.expect(/exports\s*\[/y);
    const key = reader.literal();
    reader.expect(/\]\s*=/y);
    entries.set(key, reader.literal());
    reader.expect(/;?/y);
    reader.gap();
  }
  return { header, entries };
}
