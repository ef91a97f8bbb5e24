// One attach, as the app sees it. It ends when the socket closes, for whatever reason, and nothing in it may throw.
import { Socket } from 'node:net';
import { now } from '../../system/clock.js';
import { causeOf } from '../../system/messages.js';
import { decoder, encode, type AppMessage, type CommandMessage, type Plan } from '../protocol.js';
import type * as WeavingModule from './weaving.js';

/** Weaving runs in slices between the app's turns. They grow with those turns, or a busy app would never be woven. */
const MIN_SLICE_MS = 10;
const MAX_SLICE_MS = 50;
const SHARE_OF_TURN = 0.25;

export function serve(socket: Socket): void {
  let weaving: WeavingModule.Weaving | undefined;
  /** The app may have faked `setTimeout` before Heddle came, but not the timer of an unconnected socket. */
  const timer = new Socket();
  let isOver = false;

  function send(message: AppMessage): void {
    if (socket.writable) socket.write(encode(message));
  }

  function safely(work: () => void): void {
    try {
      work();
    } catch (error) {
      send({ kind: 'failed', text: causeOf(error) });
      leave();
    }
  }

  /** There is one thing to do next at any time. It never keeps the app from ending. */
  function schedule(work: () => void, milliseconds: number): void {
    if (isOver) return;
    timer.removeAllListeners('timeout').setTimeout(Math.max(1, milliseconds), () => safely(work));
  }

  function leave(hasExited: boolean = false): void {
    if (isOver) return;
    isOver = true;
    timer.destroy();
    process.off('exit', leaveAtExit);
    safely(() => send({ kind: 'ended', hasExited, ...(weaving?.end() ?? { calls: 0, omitted: 0, left: [] }) }));
    weaving = undefined;
    socket.end();
  }

  function leaveAtExit(): void {
    leave(true);
  }

  function weave(plan: Plan): void {
    const { createWeaving } = require('./weaving.js') as typeof WeavingModule;
    weaving = createWeaving(plan, { send, backlog: () => socket.writableLength, finish: () => schedule(leave, 0) });
    const { steps } = weaving;
    let pausedAt = now();
    schedule(function slice() {
      const start = now();
      const length = Math.min(MAX_SLICE_MS, Math.max(MIN_SLICE_MS, (start - pausedAt) * SHARE_OF_TURN));
      while (now() - start < length) {
        const { done, value } = steps.next();
        if (!done) continue;
        send(value!);
        // The command keeps the time too, but it may have been suspended.
        if (plan.settings.duration !== undefined) schedule(leave, plan.settings.duration);
        return;
      }
      send({ kind: 'progress' });
      pausedAt = now();
      schedule(slice, 0);
    }, 0);
  }

  const decode = decoder<CommandMessage>((message) => {
    if (message.kind === 'stop' || isOver) leave();
    else if (message.kind === 'weave') weave(message.plan);
    else send({ kind: 'requests', count: weaving?.requests() ?? 0 });
  });
  socket.setEncoding('utf8').on('data', (text: string) => safely(() => decode(text)));
  socket.on('close', () => leave());
  process.on('exit', leaveAtExit);
  safely(() => send({ kind: 'hello', cwd: cwd(), script: process.argv[1], configuration: process.env.HEDDLE_CONFIG }));
}

/** A deployment may have removed the folder that the app was started in. */
function cwd(): string {
  try {
    return process.cwd();
  } catch {
    return '/';
  }
}
