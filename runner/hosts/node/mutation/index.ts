// A worker's part in `mutate`. This is the entry of a bundle of its own.
import type { Repeater, Surroundings } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { unpatched } from '../../../engine/unpatched.js';
import { parse, readFileSync } from '../../../platform/originals.js';
import { FILE_ID } from '../../../protocol/messages.js';
import type { SandboxLayout, Trial, TrialSetup } from '../../../protocol/mutation.js';
import type { Sources } from '../modules/sources.js';
import { Limiter } from './limiter.js';
import { MutatedSources } from './mutated-sources.js';
import { Recorder } from './recorder.js';
import { SandboxPolicy } from './sandbox-policy.js';
import { SecondTry } from './second-try.js';
import { Sweep } from './sweep.js';
import { SwitchLog } from './switch-log.js';
import { follow, switchOn } from './switches.js';
import { Team } from './team.js';
import { hasNativeWriter, watchUnseenWriters } from './unseen-writers.js';
import { guardWrites } from './write-guard.js';

export { guardWrites };

/** A reader of JSON files that reads again only when it is given another path. */
function rememberingReader<Data>(): (file: string) => Data {
  let last: { file: string; data: Data } | undefined;
  return (file) => {
    if (last?.file !== file) last = { file, data: parse(readFileSync(file, 'utf8')) };
    return last.data;
  };
}

const readLayout = rememberingReader<SandboxLayout>();
const readSetup = rememberingReader<TrialSetup>();

function repeaterFor(
  { sweep, team, triesAgain, usual }: Trial,
  { channel, options }: Pick<Surroundings, 'channel' | 'options'>,
  limiter: Limiter,
): Repeater | undefined {
  if (sweep && usual) return new Sweep(channel, sweep, usual.test, limiter);
  if (team) return new Team(channel, team);
  return triesAgain && !options.retries ? new SecondTry(channel, limiter) : undefined;
}

/** Sets the sources, the switches and the guard for one run of a test file, and gives the surroundings to run it in. */
export function prepare(worker: Surroundings, sources: Sources, testFile: string, trial: Trial): Surroundings {
  const { mutant, usual, hurried, isReversed } = trial;
  const { options, activity, controlModules, channel: plain } = worker;
  const [layout, setup] = [readLayout(trial.layoutFile), readSetup(trial.setupFile)];
  const mutated = sources.override instanceof MutatedSources ? sources.override : new MutatedSources(sources, layout);
  sources.override = mutated;
  mutated.begin(testFile, setup, trial.rewritten);
  mutated.onRead = usual ? undefined : (file) => plain.send({ type: 'loaded', file });
  const reportUnknownWrites = (): void => plain.send({ type: 'writing' });
  watchUnseenWriters(reportUnknownWrites);
  guardWrites(new SandboxPolicy(layout, usual && setup.sharedPaths, plain));
  const limiter = usual && new Limiter(plain, usual, hurried);
  const log = limiter && options.recordsInputs ? new SwitchLog(plain, limiter) : undefined;
  const counter = log ?? limiter ?? new Recorder(plain);
  follow(counter);
  switchOn(mutant === undefined ? [] : [mutant]);
  const channel: Channel = {
    ...plain,
    send(message) {
      counter.see(message);
      if (message.type === 'end' && message.id === FILE_ID && unpatched(hasNativeWriter)) reportUnknownWrites();
      plain.send(message);
    },
  };
  const repeater = limiter && repeaterFor(trial, { options, channel }, limiter);
  return { options: { ...options, isReversed, isTerse: !!usual }, activity, controlModules, channel, repeater };
}
