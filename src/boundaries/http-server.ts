// The requests of every `node:http` and `node:https` server.
import http = require('node:http');
import { beforeInput } from '../system/stream-input.js';
import { together } from './intercept.js';
import { beginRequest, type Request } from './requests.js';
import { listenTo, safely } from './safely.js';
import type { Boundary } from './tracer.js';

interface Exchange {
  readonly request: http.IncomingMessage;
  readonly response: http.ServerResponse;
}

export const watchHttpServers: Boundary = (tracer) => {
  const requests = new WeakMap<object, Request>();

  function end({ request, response }: Exchange): void {
    requests.get(request)?.end(response.headersSent ? response.statusCode : undefined);
  }

  const stopChannels = listenTo({
    'http.server.request.start'(exchange: Exchange) {
      const { request, response } = exchange;
      requests.set(request, beginRequest(tracer, request, request.method!, request.url!));
      response.once(
        'close',
        safely(() => end(exchange)),
      );
    },
    'http.server.response.finish': end,
  });

  // A body arrives in the context of its connection, which has served other requests. An upgrade is no request here.
  const stopInput = beforeInput(http.IncomingMessage.prototype, (message) => {
    const request = requests.get(message);
    if (request) request.enter();
    else if ((message as { upgrade?: boolean }).upgrade && message.method) tracer.leave();
  });

  return together(stopChannels, stopInput);
};
