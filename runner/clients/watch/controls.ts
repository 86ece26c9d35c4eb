// Waits between runs for a change or a key, and says what is to run next.
import type { Change, Changes } from './changes.js';
import type { Focus } from './focus.js';
import { Keyboard } from './keyboard.js';

/** A run that a key has asked for. It covers every test that the filters leave. */
export interface KeyCommand {
  title: string;
  updatesSnapshots?: true;
}

export interface Trigger {
  changes: Map<string, Change>;
  command?: KeyCommand | undefined;
}

interface Action {
  help: string;
  perform(): KeyCommand | undefined | Promise<KeyCommand | undefined>;
}

const ALIASES: Record<string, string> = { '\r': 'Enter', '\n': 'Enter', '?': 'h', w: 'h', '\u0004': 'q' };

export class Controls {
  private readonly keyboard = new Keyboard();
  private readonly actions = new Map<string, Action>([
    ['Enter', { help: 'run again', perform: () => this.runFiltered() }],
    ['a', { help: 'run all tests, with no filter', perform: () => this.runAll() }],
    ['f', { help: 'run only failed tests, until they pass', perform: () => this.toggleFailed() }],
    ['t', { help: 'filter by test name', perform: () => this.askFor('name') }],
    ['p', { help: 'filter by file path', perform: () => this.askFor('path') }],
    ['u', { help: 'update snapshots', perform: () => ({ title: 'Updating snapshots', updatesSnapshots: true }) }],
    ['h', { help: 'show these keys', perform: () => this.showHelp() }],
    ['q', { help: 'quit', perform: () => process.exit(0) }],
  ]);

  constructor(
    private readonly focus: Focus,
    private readonly say: (text: string) => void,
  ) {}

  /** The line that ends a run. */
  get status(): string {
    const { description } = this.focus;
    const only = description && `Only ${description}; a runs all.\n`;
    return `${only}Watching for changes.${this.keyboard.isPresent ? ' Press h for help, q to quit.' : ''}\n`;
  }

  private tell(text: string): undefined {
    this.say(`${text}\n`);
  }

  private showHelp(): undefined {
    return this.tell([...this.actions].map(([key, { help }]) => `\n  ${key.padEnd(7)}${help}`).join(''));
  }

  private runFiltered(): KeyCommand {
    return { title: `Running ${this.focus.description || 'all'}` };
  }

  private runAll(): KeyCommand {
    this.focus.filters = {};
    return this.runFiltered();
  }

  private toggleFailed(): KeyCommand | undefined {
    if (!this.focus.hasFailures) return this.tell('No test is failing.');
    this.focus.filters.isFailedOnly = !this.focus.filters.isFailedOnly;
    return this.runFiltered();
  }

  private async askFor(filter: 'name' | 'path'): Promise<KeyCommand | undefined> {
    const pattern = await this.keyboard.ask(`Filter by ${filter} (Escape cancels): `, this.say);
    if (pattern === undefined) return undefined;
    try {
      if (filter === 'name') new RegExp(pattern);
    } catch (error) {
      return this.tell((error as Error).message);
    }
    this.focus.filters[filter] = pattern;
    return this.runFiltered();
  }

  /** Resolves when a file has changed, or a key has asked for a run. */
  next(changes: Changes): Promise<Trigger> {
    return this.keyboard.attend(async () => {
      for (;;) {
        const key = await this.keyboard.next(changes.arrival());
        const typed = key?.sequence ?? '';
        const command = await this.actions.get(ALIASES[typed] ?? typed)?.perform();
        if (command || !key) return { changes: changes.take(), command };
      }
    });
  }
}
