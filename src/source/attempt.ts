/** Declarations are an aid: a file that defeats the reader must not stop the app. */
export function attempt<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}
