// A method as both kinds of output show it.
import { shortPath } from '../system/short-path.js';
import { obstacleText } from '../weaver/obstacles.js';
import type { Listed } from './catalogue.js';

export interface Located {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** Why it cannot be woven even if selected. */
  readonly obstacle: string | undefined;
}

export function locate({ name, method }: Listed): Located {
  const { obstacle } = method.row;
  return {
    name,
    file: shortPath(method.file()),
    line: method.line(),
    obstacle: obstacle && obstacleText(obstacle),
  };
}

export function placeText({ file, line }: Located): string {
  return line > 0 ? `${file}:${line}` : file;
}
