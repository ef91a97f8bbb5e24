// Outgoing calls through `fetch`, and through any copy of undici, which is what Node's `fetch` is made of.
import { beginOutgoing } from './outgoing.js';
import { listenTo } from './safely.js';
import type { Boundary, Crossing } from './tracer.js';

interface Message {
  readonly request: { readonly method: string; readonly origin: unknown; readonly path: string };
  readonly response: { readonly statusCode: number };
  readonly error: unknown;
}

export const watchFetch: Boundary = (tracer) => {
  const calls = new WeakMap<object, { readonly crossing: Crossing; status?: number }>();
  return listenTo({
    'undici:request:create'({ request }: Message) {
      calls.set(request, { crossing: beginOutgoing(tracer, request.method, `${request.origin}`, request.path) });
    },
    'undici:request:headers'({ request, response }: Message) {
      const call = calls.get(request);
      if (call) call.status = response.statusCode;
    },
    'undici:request:trailers'({ request }: Message) {
      const call = calls.get(request);
      call?.crossing.end({ status: call.status });
    },
    'undici:request:error'({ request, error }: Message) {
      const call = calls.get(request);
      call?.crossing.fail(error, { status: call.status });
    },
  });
};
