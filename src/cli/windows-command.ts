// On Windows, npm and tsx are batch files, which only cmd.exe can start. It reads a line of text, not arguments.
import { UsageError } from '../system/failure.js';

export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  /** Whether the arguments are quoted already. */
  readonly isVerbatim: boolean;
}

const EXECUTABLE = /(^|[\\/])node$|\.(exe|com)$/i;
const PLAIN_WORD = /^[\w#$*+\-./:?@\\]+$/;
/** No AutoRun, no expansion of `!NAME!`, the extensions that `%cd:~,%` needs, and only the outer quotes removed. */
const SWITCHES = ['/d', '/v:off', '/e:on', '/s', '/c'];

export function launchOnWindows(program: string, args: readonly string[], shell: string): Launch {
  if (EXECUTABLE.test(program)) return { file: program, args, isVerbatim: false };
  const words = [program.replaceAll('/', '\\'), ...args];
  if (words.some((word) => /[\r\n]/.test(word))) {
    throw new UsageError(
      `cannot give "${program}" an argument with a line break, since cmd.exe ends the command there`,
      'if it is a program and not a batch file, write its name with .exe',
    );
  }
  return { file: shell, args: [...SWITCHES, `"${words.map(quote).join(' ')}"`], isVerbatim: true };
}

/**
 * A quote is doubled, not escaped, so that cmd.exe stays inside the quotes, also when a batch file passes on `%*`.
 * Quotes do not stop `%NAME%`, so each `%` is followed by an expansion to nothing, `%cd:~,%`.
 */
function quote(word: string): string {
  if (PLAIN_WORD.test(word)) return word;
  const escaped = word.replace(/\\+(?="|$)/g, '$&$&').replaceAll('"', '""');
  return `"${escaped.replaceAll('%', '%%cd:~,%')}"`;
}
