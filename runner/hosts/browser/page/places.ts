// Takes the frames of a stack from the addresses and positions of served modules back to the user's files.
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { type Place, placesOf } from '../../../../src/failure/place.js';
import { SafeMap, unpatched } from '../../../engine/unpatched.js';
import { OWN_PATH } from '../protocol.js';
import { bridge, setup } from './server.js';

const { origin } = location;
const NativeError = Error;
const maps = new SafeMap<string, TraceMap | undefined>();

/** The address on our server, for a module that is neither the runner's nor made up by it. */
function addressOf(url: string): string | undefined {
  const address = url.startsWith(`${origin}/`) ? decodeURI(url.slice(origin.length).replace(/#.*/, '')) : OWN_PATH;
  return address.startsWith(OWN_PATH) || /^\/(@id\/|@vite\/|\?)/.test(address) ? undefined : address;
}

function fileAt(address: string): string {
  const path = address.replace(/\?.*/, '');
  return path.startsWith('/@fs/') ? path.replace(/^\/@fs(\/(?=\w:))?/, '') : setup.servedRoot + path;
}

function mapAt(address: string): TraceMap | undefined {
  if (!maps.has(address)) {
    const mappings = address === setup.urls.at(-1) ? setup.mappings : bridge.mappingsAt(address);
    maps.set(address, mappings ? new TraceMap(sourceMapOf(mappings, 'source', '')) : undefined);
  }
  return maps.get(address);
}

export function originOf(frame: Place): Place | undefined {
  const address = addressOf(frame.file);
  if (!address) return undefined;
  const file = fileAt(address);
  const map = isInNodeModules(relativePath(setup.options.root, file)) ? undefined : mapAt(address);
  if (!map) return { ...frame, file };
  const at = { line: frame.line, column: frame.column - 1 };
  const before = originalPositionFor(map, at);
  const { line, column } = before.line === null ? originalPositionFor(map, { ...at, bias: LEAST_UPPER_BOUND }) : before;
  return line === null ? { ...frame, file } : { file, line, column: column + 1 };
}

/** The runner's own frames have no file, so this is the same whichever of its functions asks. */
export function filesOnStack(): string[] {
  const here = new NativeError();
  return unpatched(() =>
    placesOf(here)
      .flatMap(({ file }) => addressOf(file) ?? [])
      .map(fileAt),
  );
}
