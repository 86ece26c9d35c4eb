import type { MutationRun } from '../../protocol/mutation.js';
import type { Surroundings } from '../engine/file-run.js';
import type { Channel } from '../engine/journal.js';
import type { Sources } from '../modules/sources.js';
import { Limiter } from './limiter.js';
import { Recorder } from './recorder.js';
import { Sweep } from './sweep.js';
import { follow, switchOn } from './switches.js';
import { Team } from './team.js';

const standIns = new Map<string, Buffer>();

/** Sets the switches for one run of a test file, and gives the surroundings in which it is followed. */
export function prepare(worker: Surroundings, sources: Sources, run: MutationRun): Surroundings {
  const { texts, mutant, sweep, team, usual, isReversed } = run;
  const { options, activity, controlModules, channel: plain } = worker;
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
  const repeater = sweep && usual ? new Sweep(plain, sweep, usual.test) : team && new Team(plain, team);
  follow(follower);
  switchOn(mutant === undefined ? [] : [mutant]);
  const channel: Channel = {
    ...plain,
    send(message) {
      follower.see(message);
      plain.send(message);
    },
  };
  return { options: { ...options, isReversed, isTerse: !!usual }, activity, controlModules, channel, repeater };
}
