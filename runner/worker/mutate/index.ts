import type { MutationRun } from '../../protocol/mutation.js';
import type { Repeater, Surroundings } from '../engine/file-run.js';
import type { Channel } from '../engine/journal.js';
import type { Sources } from '../modules/sources.js';
import { Limiter } from './limiter.js';
import { Recorder } from './recorder.js';
import { SecondTry } from './second-try.js';
import { StandIns } from './stand-ins.js';
import { Sweep } from './sweep.js';
import { follow, switchOn } from './switches.js';
import { Team } from './team.js';

function repeaterFor(
  { sweep, team, triesAgain, usual }: MutationRun,
  { channel, options }: Surroundings,
): Repeater | undefined {
  if (sweep && usual) return new Sweep(channel, sweep, usual.test);
  if (team) return new Team(channel, team);
  return triesAgain && !options.retries ? new SecondTry(channel) : undefined;
}

/** Sets the switches for one run of a test file, and gives the surroundings in which it is followed. */
export function prepare(worker: Surroundings, sources: Sources, testFile: string, run: MutationRun): Surroundings {
  const { texts, mutant, usual, isReversed } = run;
  const { options, activity, controlModules, channel: plain } = worker;
  const standIns = sources.keeper instanceof StandIns ? sources.keeper : new StandIns(sources);
  sources.keeper = standIns;
  standIns.begin(testFile, texts);
  standIns.onRead = usual ? undefined : (file) => plain.send({ type: 'loaded', file });
  const follower = usual ? new Limiter(plain, usual) : new Recorder(plain);
  const repeater = repeaterFor(run, worker);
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
