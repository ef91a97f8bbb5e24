// The app's inspector, from inside its own thread: that needs no port, and every answer comes at once.
import inspector = require('node:inspector');

export interface OwnInspector {
  ask<Answer>(method: string, parameters?: object): Answer;
  listen<Event>(name: string, listener: (event: Event) => void): void;
  close(): void;
}

export function connectInspector(): OwnInspector {
  const session = new inspector.Session();
  session.connect();
  return {
    ask<Answer>(method: string, parameters: object = {}): Answer {
      let failure: Error | null = new Error(`the inspector did not answer ${method}`);
      let answer: unknown;
      session.post(method, parameters, (error, result) => ([failure, answer] = [error, result]));
      if (failure) throw failure;
      return answer as Answer;
    },
    listen: (name, listener) => void session.on(name, ({ params }) => listener(params)),
    close: () => session.disconnect(),
  };
}
