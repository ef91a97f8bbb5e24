// The requests of every `node:http` and `node:https` server.
import http = require('node:http');
import { createHiddenField } from '../system/hidden-field.js';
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
  const requests = createHiddenField<Request>();

  const stopChannels = listenTo({
    'http.server.request.start'({ request, response }: Exchange) {
      const statusOf = (): number | undefined => (response.headersSent ? response.statusCode : undefined);
      const begun = beginRequest(tracer, request, request.method!, request.url!, statusOf);
      requests.set(request, begun);
      response.on('close', safely(begun.end));
    },
    'http.server.response.finish': ({ request }: Exchange) => requests.get(request)?.end(),
  });

  // A body arrives in the context of its connection, which has served other requests. An upgrade is no request here.
  const stopInput = beforeInput(http.IncomingMessage.prototype, (message) => {
    const request = requests.get(message);
    if (request) request.enter();
    else if ((message as { upgrade?: boolean }).upgrade && message.method) tracer.leave();
  });

  return together(stopChannels, stopInput);
};
