import type { Repeater, Surroundings } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import type { MutationRun } from '../../../protocol/mutation.js';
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
  limiter: Limiter,
): Repeater | undefined {
  if (sweep && usual) return new Sweep(channel, sweep, usual.test, limiter);
  if (team) return new Team(channel, team);
  return triesAgain && !options.retries ? new SecondTry(channel, limiter) : undefined;
}

/** Sets the switches for one run of a test file, and gives the surroundings in which it is followed. */
export function prepare(worker: Surroundings, sources: Sources, testFile: string, run: MutationRun): Surroundings {
  const { texts, mutant, usual, hurried, isReversed } = run;
  const { options, activity, controlModules, channel: plain } = worker;
  const standIns = sources.keeper instanceof StandIns ? sources.keeper : new StandIns(sources);
  sources.keeper = standIns;
  standIns.begin(testFile, texts);
  standIns.onRead = usual ? undefined : (file) => plain.send({ type: 'loaded', file });
  const limiter = usual && new Limiter(plain, usual, hurried);
  const follower = limiter ?? new Recorder(plain);
  const repeater = limiter && repeaterFor(run, worker, limiter);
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
