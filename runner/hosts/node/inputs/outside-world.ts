// Notices what makes a file's result depend on more than can be observed: other processes, threads and servers.

import { createHook } from 'node:async_hooks';
import { keepForWorker } from '../isolation/keep-for-worker.js';

/** By the type that an async hook gives a resource. */
const REASONS: Record<string, string | undefined> = {
  PROCESSWRAP: 'started a process',
  WORKER: 'started a thread',
  UDPWRAP: 'used UDP',
  QUERYWRAP: 'asked a name server',
  GETNAMEINFOREQWRAP: 'asked a name server',
  PIPECONNECTWRAP: 'connected to a local socket',
};

/** Node fills in the fields of a request just after a hook has seen it. */
interface Request {
  address?: string;
  port?: number;
  hostname?: string;
}

interface ServerHandle {
  getsockname(into: { port?: number }): unknown;
}

const isLocal = (host = ''): boolean => /^(localhost|127\.[\d.]+|::1?|0\.0\.0\.0|::ffff:127\.[\d.]+)$/.test(host);

export class OutsideWorld {
  private reason: string | undefined;
  private servers: ServerHandle[] = [];
  private connections: { request: Request; ownPorts: unknown[] }[] = [];
  private lookups: Request[] = [];
  private readonly hook = createHook({
    init: (_: number, type: string, __: number, resource: object) => type === 'PROMISE' || this.note(type, resource),
    trackPromises: false,
  } as never);

  /** `isOwnWork` says whether the runner is at work, and not a test. */
  constructor(private readonly isOwnWork: () => boolean) {}

  private note(type: string, resource: object): void {
    if (type === 'TickObject' || this.isOwnWork()) return;
    this.reason ??= REASONS[type];
    if (type === 'TCPSERVERWRAP') this.servers.push(resource as ServerHandle);
    else if (type === 'GETADDRINFOREQWRAP') this.lookups.push(resource);
    else if (type === 'TCPCONNECTWRAP') this.connections.push({ request: resource, ownPorts: this.ownPorts() });
  }

  private ownPorts(): unknown[] {
    return this.servers.map((server) => {
      const name: { port?: number } = {};
      server.getsockname(name);
      return name.port;
    });
  }

  begin(): void {
    [this.reason, this.servers, this.connections, this.lookups] = [undefined, [], [], []];
    keepForWorker(() => this.hook.enable());
  }

  /** Says what the file did, if anything. */
  end(): string | undefined {
    this.hook.disable();
    const isForeign = this.connections.some(
      ({ request, ownPorts }) => !isLocal(request.address) || !request.port || !ownPorts.includes(request.port),
    );
    if (isForeign) return 'connected to a server that it did not start';
    return this.lookups.every(({ hostname }) => isLocal(hostname)) ? this.reason : 'asked a name server';
  }
}
