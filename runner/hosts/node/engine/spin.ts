// Lets the parent ask, through the inspector, where a test that blocks this process is spinning.
import { currentScope } from '../../../engine/current.js';
import { frameText, placeOf } from '../../../engine/frames.js';
import { stringify, unpatched } from '../../../engine/unpatched.js';
import { SPIN_KEY } from '../../../protocol/messages.js';

/** The inspector calls this on top of the code that it has interrupted. The answer needs no escaping in its JSON. */
function describeSpin(): string {
  const { run, attempt } = currentScope();
  const frames = run.userCode.callerFrames();
  return unpatched(() => {
    const known = { ...placeOf(frames), stack: frames.map(frameText) };
    return Buffer.from(stringify({ id: attempt.id, known })).toString('hex');
  });
}

export function offerSpinPlace(): void {
  Object.defineProperty(globalThis, Symbol.for(SPIN_KEY), { value: describeSpin });
}
