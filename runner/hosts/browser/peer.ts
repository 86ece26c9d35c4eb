/** A function that the other side may call. Its arguments and its result are JSON. */
// biome-ignore lint/suspicious/noExplicitAny: each handler declares its own parameters
export type Handler = (...given: any[]) => unknown;

export interface Answer {
  value?: unknown;
  error?: { name: string; message: string };
}

type Packet = { id?: number; name: string; given: unknown[] } | ({ id: number } & Answer);

/** Calls a handler, and gives what it returns or throws as plain data. */
export async function answerOf(handlers: Record<string, Handler>, name: string, given: unknown[]): Promise<Answer> {
  try {
    if (!Object.hasOwn(handlers, name)) throw new Error(`There is no call named ${name}.`);
    return { value: await handlers[name]?.(...given) };
  } catch (thrown) {
    const { name = 'Error', message = String(thrown) } = Object(thrown);
    return { error: { name, message } };
  }
}

/** Gives an answer's value, or throws its error. `error` may have been made earlier, for the sake of its stack. */
export function valueOfAnswer<Value>(answer: Answer, error?: Error): Value {
  if (answer.error) throw Object.assign(error ?? new Error(), answer.error);
  return answer.value as Value;
}

/** One end of a socket over which each side calls the other. */
export class Peer {
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private lastId = 0;

  constructor(
    private readonly send: (text: string) => void,
    private readonly handlers: Record<string, Handler>,
  ) {}

  /** Calls without waiting for an answer. */
  notify(name: string, ...given: unknown[]): void {
    this.send(JSON.stringify({ name, given }));
  }

  ask(name: string, given: unknown[]): Promise<Answer> {
    const id = ++this.lastId;
    this.send(JSON.stringify({ id, name, given }));
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  async call<Value>(name: string, ...given: unknown[]): Promise<Value> {
    return valueOfAnswer(await this.ask(name, given));
  }

  async receive(text: string): Promise<void> {
    const packet: Packet = JSON.parse(text);
    if (!('name' in packet)) {
      this.waiting.get(packet.id)?.(packet);
      return void this.waiting.delete(packet.id);
    }
    const { id, name, given } = packet;
    const answer = await answerOf(this.handlers, name, given);
    if (id === undefined) return;
    try {
      this.send(JSON.stringify({ id, ...answer }));
    } catch (error) {
      this.send(JSON.stringify({ id, error: { name: 'TypeError', message: (error as Error).message } }));
    }
  }
}
