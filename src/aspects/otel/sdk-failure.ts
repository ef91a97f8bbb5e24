import { causeOf, say } from '../../system/messages.js';
import { mark } from '../../system/threads.js';

/** Says once that the SDK has thrown, and what was lost by that. */
export function reportSdkFailure(error: unknown, lost: string = 'a span'): void {
  // The app has used up the stack, which is for the app to hear of.
  if (error instanceof RangeError && error.message.includes('call stack')) return;
  if (mark('otel: the SDK threw')) say(`the OpenTelemetry SDK threw, so ${lost} is lost: ${causeOf(error)}`);
}
