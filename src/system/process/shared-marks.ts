// Marks that several processes share, as empty files in one folder.
import crypto = require('node:crypto');
import path = require('node:path');
import { closeSync, existsSync, openSync } from '../intrinsics.js';
import type { Marks } from '../threads.js';

const { hash } = crypto;

export function marksIn(folder: string): Marks {
  const fileOf = (fact: string): string => folder + path.sep + hash('sha1', fact);
  return {
    mark(fact) {
      try {
        closeSync(openSync(fileOf(fact), 'wx'));
        return true;
      } catch (error) {
        // Without the folder, a message is better repeated than lost.
        return (error as NodeJS.ErrnoException).code !== 'EEXIST';
      }
    },
    isMarked: (fact) => existsSync(fileOf(fact)),
  };
}
