import type { Answer } from '../../peer.js';
import type { FileEnding, Size } from '../../protocol.js';

/** The global of the top document that has its `Bridge`. */
export const BRIDGE_GLOBAL = '__everycheckBridge__';

/** A frame's way to the server. It lies in the top document, out of reach of what a test replaces in its own. */
export interface Bridge {
  /** A `FileSetup` as JSON, so that the frame's objects are of its own realm. */
  readonly setup: string;
  /** Whether messages are piling up in the socket, where a loop would keep them from leaving. */
  readonly isBackedUp: boolean;
  /** Messages as JSON, with commas between them. */
  sendJournal(lines: string): void;
  ask(name: string, given: unknown[]): Promise<Answer>;
  /** Blocks the page until the answer has come. */
  askNow(name: string, given: unknown[]): Answer;
  fetchNow(url: string): string;
  mappingsAt(url: string): string | undefined;
  resize(size: Size): Promise<void>;
  /** Has the server's calls that are for the frame go to this function. */
  answerWith(answer: (name: string, given: unknown[]) => unknown): void;
  finish(ending: FileEnding): void;
  /** `cause` goes on from "The page". */
  lose(cause: string): void;
}
