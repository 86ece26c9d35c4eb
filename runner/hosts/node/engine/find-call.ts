// Finds where a test is defined. Every test asks, so no stack is formatted and only one frame is mapped.
import type { Host } from '../../../engine/host.js';
import { originalPosition } from '../modules/positions.js';
import type { Sources } from '../modules/sources.js';

const NativeError = Error;
const { captureStackTrace } = Error;
const { set } = Reflect;
const MAX_FRAMES = 30;

const asSites = (_: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

type Callee = (...given: never[]) => unknown;

function sitesAbove(callee: Callee, most: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = NativeError;
  const holder: { stack?: unknown } = {};
  // Neither throws where a test has frozen `Error`.
  set(NativeError, 'prepareStackTrace', asSites);
  set(NativeError, 'stackTraceLimit', most);
  captureStackTrace(holder, callee);
  const { stack } = holder;
  set(NativeError, 'prepareStackTrace', prepareStackTrace);
  set(NativeError, 'stackTraceLimit', stackTraceLimit);
  return typeof stack === 'object' ? (stack as NodeJS.CallSite[]) : [];
}

export function callFinder(sourcesOf: () => Sources): NonNullable<Host['findCall']> {
  /** Each frame costs time, and the next test is most likely as many calls away as the last. */
  let depth = 1;
  const findSite = (callee: Callee, file: string, most: number): NodeJS.CallSite | undefined => {
    const sites = sitesAbove(callee, most);
    for (let index = 0; index < sites.length; index++) {
      if (sites[index]?.getFileName() !== file) continue;
      depth = index + 1;
      return sites[index];
    }
    return undefined;
  };
  return (callee, file) => {
    const site = findSite(callee, file, depth) ?? findSite(callee, file, MAX_FRAMES);
    const source = site && sourcesOf().find(file);
    return source && originalPosition(source, site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1);
  };
}
