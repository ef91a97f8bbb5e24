// Outgoing calls through `node:http` and `node:https`.
import http = require('node:http');
import { beforeInput } from '../system/stream-input.js';
import { together } from './intercept.js';
import { beginOutgoing } from './outgoing.js';
import { listenTo, safely } from './safely.js';
import type { Boundary, Crossing } from './tracer.js';

/** Node links a request and its response, but does not declare it. */
type Outgoing = http.ClientRequest & { readonly res?: http.IncomingMessage | null };
type Incoming = http.IncomingMessage & { readonly req?: Outgoing };

interface Message {
  readonly request: Outgoing;
  readonly error: unknown;
}

export const watchHttpClients: Boundary = (tracer) => {
  const calls = new WeakMap<object, Crossing>();
  const statusOf = ({ res }: Outgoing): { status: number | undefined } => ({ status: res?.statusCode });
  const end = safely((request: Outgoing) => calls.get(request)?.end(statusOf(request)));

  function begin({ request }: Message): void {
    if (calls.has(request)) return;
    const origin = `${request.protocol}//${request.getHeader('host') ?? request.host}`;
    calls.set(request, beginOutgoing(tracer, request.method, origin, request.path));
    request.once('close', () => end(request));
  }

  const stopChannels = listenTo({
    'http.client.request.created': begin,
    // Node 20 has only this one, which comes when the request has been handed to a socket.
    'http.client.request.start': begin,
    'http.client.request.error': ({ request, error }: Message) => calls.get(request)?.fail(error, statusOf(request)),
  });

  // The call ends with its last byte, whether or not the app reads that.
  const stopInput = beforeInput<Incoming>(http.IncomingMessage.prototype, ({ complete, req }) => {
    if (complete && req) end(req);
  });

  return together(stopChannels, stopInput);
};
