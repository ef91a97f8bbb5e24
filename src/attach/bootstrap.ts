// The only code that goes through the inspector.
import type * as Net from 'node:net';

export interface BootstrapOptions {
  readonly socketPath: string;
  readonly closesInspector: boolean;
  /** The module whose `enter` takes the socket over. */
  readonly entry: string | undefined;
}

/**
 * Runs in the app as text, so it can use nothing of this file, and a Node too old for Heddle must still get as far
 * as closing its inspector. Nothing that it throws may reach the app.
 */
async function bootstrap(load: NodeJS.Require, options: BootstrapOptions): Promise<void> {
  // The inspector interrupts whatever the app is running. This goes on when that has returned.
  await undefined;
  const HANG_UP_MS = 500;
  let isToClose = options.closesInspector;

  /** A socket's timer is out of reach of the app's fake timers, and does not keep the app from ending. */
  function later(milliseconds: number, work: () => void): void {
    new (load('net') as typeof Net).Socket().setTimeout(milliseconds, work);
  }

  function closeInspector(): void {
    if (!isToClose) return;
    isToClose = false;
    try {
      load('inspector').close();
      // Node remembers the port that it was given, which another socket may have by the next time.
      const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
      if (/--inspect-port[= ](\S*:)?0(\s|$)/.test(flags)) process.debugPort = 0;
    } catch {
      // The command sees that the port is still open, and says so.
    }
  }

  function begin(socket: Net.Socket): void {
    closeInspector();
    if (options.entry === undefined) return void socket.end();
    try {
      if (!Reflect.get(process.features, 'require_module')) {
        throw new Error(`its Node (${process.version}) cannot require() ES modules, as 20.19, 22.12 and later can`);
      }
      const exported = {} as { enter(file: string, socket: Net.Socket): void };
      const text = load('fs').readFileSync(options.entry, 'utf8');
      load('vm').compileFunction(text, ['exports', 'require'], { filename: options.entry })(exported, load);
      exported.enter(options.entry, socket);
    } catch (error) {
      socket.end(`${JSON.stringify({ kind: 'failed', text: String((error as Error).message) })}\n`);
    }
  }

  try {
    await new Promise<void>((resolve) => later(1, resolve));
    const socket = (load('net') as typeof Net).connect(options.socketPath).unref();
    // Closing the inspector while its client hangs up can crash Node. So it is closed either at the command's word,
    // which then waits to be hung up on, or well after the command has gone.
    socket.once('data', () => begin(socket));
    socket.on('error', () => {});
    socket.on('close', () => isToClose && later(HANG_UP_MS, closeInspector));
  } catch {
    // The command hears nothing, and says so.
  }
}

/** What the expression gives, having done nothing, while Node is still setting itself up. `pid` comes after that. */
export const IS_STARTING = 'starting';

/** `require` is the one that the inspector's console offers, and serves where Node has no `getBuiltinModule`. */
export function bootstrapExpression(options: BootstrapOptions): string {
  const call = `void (${bootstrap.toString()})(process.getBuiltinModule || require, ${JSON.stringify(options)})`;
  return `typeof process === 'object' && 'pid' in process ? ${call} : '${IS_STARTING}'`;
}
