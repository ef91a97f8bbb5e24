// What the two kinds of module hook have in common.
import type { LoadFnOutput } from 'node:module';
import url = require('node:url');

/** Gives the code to run for a file's text. */
export type Transform = (file: string, text: string) => string;

const EDITED_FORMATS = /^(module|commonjs)(-typescript)?$/;

const decoder = new TextDecoder();

/** Transforms the source that the inner hooks gave. */
export function transformResult(address: string, result: LoadFnOutput, transform: Transform): LoadFnOutput {
  const { format, source } = result;
  // Under an `iitm` address, OpenTelemetry's loader serves a stand-in that re-exports the real module.
  const isFile = address.startsWith('file:') && !/\?(.*&)?iitm(=|&|$)/.test(address);
  if (!isFile || source === undefined || source === null || !EDITED_FORMATS.test(format ?? '')) return result;
  const text = typeof source === 'string' ? source : decoder.decode(source);
  const code = transform(url.fileURLToPath(address), text);
  return code === text ? result : { ...result, source: code };
}
