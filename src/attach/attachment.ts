// One attach, as the command sees it: check, enter, send the plan, and print until the app has unwoven.
import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { Failure } from '../system/failure.js';
import { say } from '../system/messages.js';
import { print } from '../system/output/stdout.js';
import { formatDuration } from '../system/units.js';
import { closeInspector, enter } from './injection.js';
import { lockProcess } from './lock.js';
import { checkRequest, makePlan, type AttachRequest } from './plan.js';
import { checkProcess } from './process-checks.js';
import { decoder, encode, type AppMessage, type Plan } from './protocol.js';
import { type Reporter, createReporter } from './reporter.js';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const COUNT_MS = 500;

/** Ending between the signal and the injection would leave the inspector open, so an interruption waits for that. */
export function watchInterruption(): AbortSignal {
  const interruption = new AbortController();
  for (const signal of ENDING_SIGNALS) process.on(signal, () => interruption.abort());
  // Each process of a cluster listens.
  setMaxListeners(0, interruption.signal);
  return interruption.signal;
}

export async function attach(request: AttachRequest): Promise<void> {
  const { pid, waitMs } = request;
  checkProcess(pid);
  checkRequest(request);
  await lockProcess(pid);
  const interruption = watchInterruption();
  await runSession(await enter(pid, waitMs), request, createReporter(request), interruption);
}

export async function closeInspectorOnly(pid: number, waitMs: number): Promise<void> {
  checkProcess(pid);
  await lockProcess(pid);
  const address = await closeInspector(pid, waitMs);
  say(address ? `closed the inspector of process ${pid} on ${address}` : `process ${pid} has no open inspector`);
}

/** Closes the socket in the end, whereupon the app unweaves if it has not yet. */
export function runSession(
  socket: Socket,
  request: AttachRequest,
  reporter: Reporter,
  interruption: AbortSignal,
): Promise<void> {
  const { pid, waitMs, settings } = request;
  let counting: NodeJS.Timeout | undefined;
  let silence: NodeJS.Timeout | undefined;
  let end: NodeJS.Timeout | undefined;
  let isStopping = false;
  let plan: Plan;

  return new Promise<void>((resolve, reject) => {
    if (interruption.aborted) return resolve();
    const blocked = (): Failure =>
      new Failure(
        `the event loop of process ${pid} is blocked: it has not answered for ${formatDuration(waitMs)}`,
        'it unweaves by itself as soon as the loop turns again',
      );

    /** While it weaves and unweaves the app must keep talking. In between it may have nothing to say. */
    function expectAnswer(isExpected: boolean): void {
      clearTimeout(silence);
      silence = isExpected ? setTimeout(() => reject(blocked()), waitMs) : undefined;
    }

    function receive(message: AppMessage): void {
      switch (message.kind) {
        case 'hello':
          plan = makePlan(request, message);
          return void socket.write(encode({ kind: 'weave', plan }));
        case 'progress':
          return;
        case 'woven':
          if (!isStopping) expectAnswer(false);
          if (settings.duration !== undefined) end = setTimeout(stop, settings.duration);
          if (reporter.requests) counting = setInterval(count, COUNT_MS);
          return reporter.woven(message, plan);
        case 'requests':
          return reporter.requests?.(message.count);
        case 'output':
          return print(message.text);
        case 'message':
          return reporter.message(message.text);
        case 'failed':
          throw new Failure(`cannot weave process ${pid}: ${message.text.split('\n')[0]}`);
        case 'ended':
          reporter.ended(message);
          return resolve();
      }
    }

    function count(): void {
      if (socket.writable && !isStopping) socket.write(encode({ kind: 'count' }));
    }

    function stop(): void {
      if (isStopping) return;
      isStopping = true;
      if (socket.writable) socket.write(encode({ kind: 'stop' }));
      expectAnswer(true);
    }

    const decode = decoder(receive);
    socket.setEncoding('utf8').on('data', (text: string) => {
      try {
        decode(text);
        silence?.refresh();
      } catch (error) {
        socket.destroy();
        reject(error);
      }
    });
    const cutOff = (): void => reject(new Failure(`process ${pid} has ended abruptly, or has closed the connection`));
    if (socket.destroyed) cutOff();
    socket.on('close', cutOff);
    interruption.addEventListener('abort', stop);
    expectAnswer(true);
  }).finally(() => {
    [silence, end, counting].forEach(clearTimeout);
    socket.destroy();
  });
}
