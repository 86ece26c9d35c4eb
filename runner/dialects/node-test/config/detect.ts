import type { Evidence } from '../../../parent/config/imported-config.js';
import { runnersInScript } from '../../common/config/script-names.js';

/** Node's runner has no configuration and is no dependency, so only a script shows it. */
export function detectNodeTest(_root: string, manifest: Record<string, unknown>): Evidence | undefined {
  return runnersInScript(manifest).includes('node-test') ? { kind: 'script', text: 'the test script' } : undefined;
}
