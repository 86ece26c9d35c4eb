// Runs one of the runner's bundles from V8's bytecode, which spares every process compiling it.
// The bytecode is made on first use and kept beside the bundle, where that folder can be written.
import { accessSync, constants, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** Bytecode holds the path of its script, so an installation that has been moved must not take it. */
const checksumOf = (bytecode: Buffer, file: string): number => crc32(bytecode, crc32(file));

/** V8 trusts the bytecode that it is given, and crashes on a damaged one. So a checksum comes first. */
function readBytecode(file: string): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    return bytes.readUInt32LE(0) === checksumOf(bytes.subarray(4), file) ? bytes.subarray(4) : undefined;
  } catch {
    return undefined;
  }
}

function writeBytecode(file: string, bytecode: Buffer): void {
  const bytes = Buffer.concat([Buffer.alloc(4), bytecode]);
  bytes.writeUInt32LE(checksumOf(bytecode, file), 0);
  const temporary = `${file}.${process.pid}.bytecode`;
  try {
    writeFileSync(temporary, bytes);
    renameSync(temporary, file);
  } catch {
    // A full disk only makes the next start slower.
    rmSync(temporary, { force: true });
  }
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Evaluates a script. `digest` tells its code from any other that has stood in that file. */
export function launch(filename: string, digest: string): unknown {
  const code = readFileSync(filename, 'utf8');
  const file = `${filename}.${digest}.${cachedDataVersionTag()}.bytecode`;
  const cachedData = readBytecode(file);
  if (cachedData || !isWritable(dirname(file))) return new Script(code, { filename, cachedData }).runInThisContext();
  // Every function is compiled now, so that all are in the bytecode.
  setFlagsFromString('--no-lazy');
  const script = new Script(code, { filename });
  setFlagsFromString('--lazy');
  writeBytecode(file, script.createCachedData());
  return script.runInThisContext();
}
