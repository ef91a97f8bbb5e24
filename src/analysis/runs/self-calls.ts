// Tells the requests that a process sends to itself, as it does to a stand-in for another service.
import { CallSet } from '../../recording/call-table.js';
import type { RecordedCall } from '../../recording/call.js';

const MAX_OPEN_CALLS = 200;
const LOOPBACK = /^(?:\w+:\/\/)?(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?(\/.*)/;

export class SelfCalls {
  readonly requests = new CallSet();
  /** By id, the paths of the calls to this machine that no request has been matched with yet. */
  readonly #open = new Map<number, string>();

  begin({ id, details }: RecordedCall): void {
    if (details?.kind === 'http' && this.#open.size < MAX_OPEN_CALLS) {
      const path = LOOPBACK.exec(details.url ?? '')?.[1];
      if (path !== undefined) this.#open.set(id, path);
    } else if (details?.kind === 'request') {
      const [caller] = [...this.#open].find(([, path]) => path === details.url) ?? [];
      if (caller !== undefined && this.#open.delete(caller)) this.requests.add(id);
    }
  }

  end({ id }: RecordedCall): void {
    this.#open.delete(id);
  }
}
