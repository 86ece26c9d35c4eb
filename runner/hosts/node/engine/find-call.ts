// Finds where a test is defined. Every test asks, so no stack is formatted and only one frame is mapped.
import type { Host } from '../../../engine/host.js';
import { unpatched } from '../../../engine/unpatched.js';
import { originalPosition } from '../modules/positions.js';
import type { Sources } from '../modules/sources.js';

const NativeError = Error;
const { captureStackTrace } = Error;
const { set } = Reflect;
/** Enough for the API of any dialect. A test that is defined further from its file has its whole stack read. */
const MAX_FRAMES = 8;

const asSites = (_: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

export function callFinder(sourcesOf: () => Sources): NonNullable<Host['findCall']> {
  return (callee, file) => {
    const { prepareStackTrace, stackTraceLimit } = NativeError;
    const holder: { stack?: unknown } = {};
    // Neither throws where a test has frozen `Error`.
    set(NativeError, 'prepareStackTrace', asSites);
    set(NativeError, 'stackTraceLimit', MAX_FRAMES);
    captureStackTrace(holder, callee);
    const sites = typeof holder.stack === 'object' ? (holder.stack as NodeJS.CallSite[]) : [];
    set(NativeError, 'prepareStackTrace', prepareStackTrace);
    set(NativeError, 'stackTraceLimit', stackTraceLimit);
    for (let index = 0; index < sites.length; index++) {
      const site = sites[index] as NodeJS.CallSite;
      const source = site.getFileName() === file && sourcesOf().find(file);
      if (source)
        return unpatched(() => originalPosition(source, site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1));
    }
    return undefined;
  };
}
