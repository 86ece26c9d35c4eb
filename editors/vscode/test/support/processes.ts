import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** The command lines of the extension's children and everycheck's processes that work in a folder. It needs Linux. */
export function processesIn(folder) {
  return readdirSync('/proc').flatMap((id) => {
    try {
      if (!/^\d+$/.test(id) || !readlinkSync(`/proc/${id}/cwd`).startsWith(folder)) return [];
      const command = readFileSync(`/proc/${id}/cmdline`, 'utf8').replaceAll('\0', ' ');
      return /child\.cjs|dist\/bin\//.test(command) ? command : [];
    } catch {
      // It has ended, or is another user's.
      return [];
    }
  });
}
