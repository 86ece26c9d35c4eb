import type { FileRun } from '../../../engine/index.js';
import type { WindowRules } from '../../../hosts/node/environments/environment.js';
import type { Bindings } from '../../../hosts/node/modules/instance.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';

/** A dialect in the worker: another runner's way of writing tests, on the one engine and loader. */
export interface RuntimeAdapter extends WindowRules {
  /** The modules that it serves, by specifier. Each is made once for a worker, when it is first imported. */
  modules?: Record<string, () => object>;
  style?: LoadingStyle;
  /** The style for one file, where that depends on the file. A change of style has the project compiled again. */
  styleFor?(run: FileRun): LoadingStyle;
  /** Comes after the file's window is open, and before anything is loaded. What it does to the process is put back. */
  beginFile?(run: FileRun): unknown;
  /** Is shown the exports of each set-up file. */
  takeSetUp?(exports: Bindings): unknown;
  /** Comes before each test file of an assignment is evaluated. It is `run.root.file`. */
  beginTestFile?(run: FileRun): unknown;
  /** Is shown the exports of each. */
  takeTestFile?(run: FileRun, exports: Bindings): void;
  /** Comes after the test file's own code has run, and before its tests are chosen. */
  endLoading?(run: FileRun): unknown;
  /** Comes after the file's last hook and pending work. */
  endFile?(run: FileRun): void;
}
