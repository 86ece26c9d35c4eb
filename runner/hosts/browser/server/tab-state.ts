import type { DriverPage } from './driver.js';
import type { Input } from './input.js';
import type { Project } from './project.js';

/** What the calls of a frame may use of their tab. */
export interface TabState {
  readonly token: string;
  readonly page: DriverPage;
  readonly input: Input;
  readonly project: Project;
  readonly testFile: string;
  /** By the file that is running, apart from its modules. */
  readonly filesRead: Set<string>;
  /** Why modules could not be loaded. They become the file's output, unless its failure has said so. */
  readonly notes: Set<string>;
  /** What the file has done to the page that cannot be undone, as in "used cdp()". */
  unfitFor: string | undefined;
  /** Calls the page. */
  call<Value>(name: string, ...given: unknown[]): Promise<Value>;
}
