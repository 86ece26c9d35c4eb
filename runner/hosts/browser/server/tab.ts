// One page of the browser. It runs the files of one slot, each in a frame of its own.
import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { type Assignment, FILE_ID, type Message, type RunOptions } from '../../../protocol/messages.js';
import { type Handler, Peer } from '../peer.js';
import { type FileEnding, OWN_PATH } from '../protocol.js';
import { callsOf } from './calls.js';
import type { CdpSession, DriverPage } from './driver.js';
import { inputsOf, setUpFile } from './file-setup.js';
import { Input } from './input.js';
import type { Project } from './project.js';
import type { Stage } from './stage.js';
import type { TabState } from './tab-state.js';

export const TOKEN_COOKIE = 'everycheck';

export interface TabListener {
  onMessages(messages: Message[]): void;
  onLost(cause: string): void;
}

export class Tab implements TabState {
  readonly project: Project;
  readonly token = randomUUID();
  readonly input: Input;
  readonly handlers: Record<string, Handler>;
  readonly filesRead = new Set<string>();
  readonly notes = new Set<string>();
  unfitFor: string | undefined;
  testFile = '';
  private peer: Peer | undefined;
  private onConnected = (): void => undefined;
  private profiler: CdpSession | undefined;

  constructor(
    readonly page: DriverPage,
    private readonly stage: Stage,
    private readonly listener: TabListener,
  ) {
    const { project, settings, dialect } = stage;
    this.project = project;
    this.input = new Input(page);
    this.handlers = {
      ...callsOf(this, settings),
      ...dialect.handlersOf?.(this),
      journal: (lines: string) => listener.onMessages(JSON.parse(`[${lines}]`)),
      lost: (cause: string) => listener.onLost(cause),
    };
  }

  async open(): Promise<void> {
    const { origin, coverage } = this.stage;
    const connected = new Promise<void>((resolve) => {
      this.onConnected = resolve;
    });
    await Promise.all([connected, this.page.goto(`${origin}${OWN_PATH}top?${this.token}`)]);
    this.profiler = await coverage?.start(this.page);
  }

  /** The socket's end comes after all that the page has sent, which a driver's word of a crash might not. */
  connect(socket: WebSocket): void {
    const peer = new Peer((text) => socket.send(text), this.handlers);
    socket.on('message', (text) => void peer.receive(String(text))).on('error', () => undefined);
    socket.on('close', () => this.listener.onLost('crashed, was closed or left its address'));
    this.peer = peer;
    this.onConnected();
  }

  call<Value>(name: string, ...given: unknown[]): Promise<Value> {
    return (this.peer as Peer).call(name, ...given);
  }

  private async runFile(options: RunOptions, assignment: Assignment): Promise<FileEnding> {
    const { project, coverage } = this.stage;
    const { setup, modules } = await setUpFile(this.stage, options, assignment);
    const files = modules.flatMap(({ file }) => file ?? []);
    this.testFile = assignment.file;
    this.filesRead.clear();
    const ending = await this.call<FileEnding>('run', setup);
    for (const text of this.notes) this.listener.onMessages([{ type: 'output', id: FILE_ID, text }]);
    this.notes.clear();
    await coverage?.take(project, this.profiler, ending.hits);
    if (options.recordsInputs)
      this.listener.onMessages([inputsOf(project, options, assignment.file, [...files, ...this.filesRead])]);
    await this.call('clear');
    await Promise.all([this.input.release(), this.page.dropCookiesBut(TOKEN_COOKIE)]);
    if (await this.page.hasOpenedOthers()) this.unfitFor ??= 'left a window open';
    return ending;
  }

  /** Runs one file, and says whether this tab is fit for another. */
  async serve(options: RunOptions, assignment: Assignment): Promise<boolean> {
    const { coverage, project } = this.stage;
    if (assignment.unloaded) await coverage?.prepareUnloaded(project, assignment.unloaded);
    const { passed = 0, isProgram = false } = assignment.unloaded ? {} : await this.runFile(options, assignment);
    const { unfitFor } = this;
    const mustRestart = unfitFor !== undefined || !!options.isolatesProcess;
    this.listener.onMessages([{ type: 'done', passed, isProgram, mustRestart, unfitFor }]);
    return !mustRestart;
  }
}
