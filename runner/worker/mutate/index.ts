import type { MutationRun } from '../../protocol/mutation.js';
import type { Surroundings } from '../engine/file-run.js';
import type { Channel } from '../engine/journal.js';
import type { Sources } from '../modules/sources.js';
import { Limiter } from './limiter.js';
import { Recorder } from './recorder.js';
import { switchTo } from './switches.js';

const standIns = new Map<string, Buffer>();

/** Sets the switches for one run of a test file, and gives the surroundings in which it is followed. */
export function prepare(worker: Surroundings, sources: Sources, { texts, mutant, usual }: MutationRun): Surroundings {
  const { options, activity, modules, channel: plain } = worker;
  for (const [file, text] of Object.entries(texts)) {
    standIns.set(file, Buffer.from(text));
    sources.forget(file);
  }
  sources.keepsTests = true;
  sources.standInFor = (file) => {
    if (!usual) plain.send({ type: 'loaded', file });
    return standIns.get(file);
  };
  const follower = usual ? new Limiter(plain, usual) : new Recorder(plain);
  switchTo(mutant, follower);
  const channel: Channel = {
    ...plain,
    send(message) {
      follower.see(message);
      plain.send(message);
    },
  };
  return { options, activity, modules, channel };
}
