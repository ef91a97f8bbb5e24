// The requests of every `node:http2` server. Older Nodes have no channel for them, so each server gets a listener.
import type http2 = require('node:http2');
import type net = require('node:net');
import { getPrototypeOf } from '../system/intrinsics.js';
import { beforeInput } from '../system/stream-input.js';
import { beginRequest, type Request } from './requests.js';
import { listenTo, safely } from './safely.js';
import type { Boundary } from './tracer.js';

export const watchHttp2Servers: Boundary = (tracer) => {
  const requests = new WeakMap<object, Request>();
  const servers = new WeakSet<object>();
  let watched: WeakRef<net.Server>[] = [];
  let stopInput: (() => void) | undefined;

  const onStream = safely((stream: http2.ServerHttp2Stream, headers: http2.IncomingHttpHeaders) => {
    const statusOf = (): number | undefined => Number(stream.sentHeaders?.[':status']) || undefined;
    const request = beginRequest(tracer, stream, headers[':method'] ?? '', headers[':path'] ?? '', statusOf);
    requests.set(stream, request);
    stream.once('close', safely(request.end));
    stopInput ??= beforeInput(getPrototypeOf(stream)!, (one) => requests.get(one)?.enter());
  });

  const stopChannel = listenTo({
    'net.server.socket'({ socket: { server } }: { socket: { server?: net.Server } }) {
      // Node does not export the classes of these servers.
      if (!server || !('updateSettings' in server) || servers.has(server)) return;
      servers.add(server);
      watched = [...watched.filter((one) => one.deref()), new WeakRef(server)];
      server.prependListener('stream', onStream);
    },
  });

  return () => {
    stopChannel();
    stopInput?.();
    for (const server of watched) server.deref()?.off('stream', onStream);
  };
};
