/** Gives what the promise gives, or nothing once the time is up. */
export async function withDeadline<Value>(milliseconds: number, promise: Promise<Value>): Promise<Value | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    const timeUp = new Promise<undefined>((end) => (timer = setTimeout(() => end(undefined), milliseconds)));
    return await Promise.race([promise, timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
