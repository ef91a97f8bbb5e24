import path = require('node:path');
import { realFolderOf } from '../config/app-folders.js';
import { readConfigurationText } from '../config/decode.js';
import { CONFIGURATION_NAME, findConfiguration } from '../config/find.js';
import type * as OwnCode from '../config/own-code.js';
import type * as Project from '../config/project.js';
import { runFlags } from '../config/run-flags.js';
import { sayOnce } from '../system/messages.js';
import { isForkOfWoven } from '../system/process/forks.js';
import { mayCallWeave } from './weave-hook.js';

/** Finds and reads the configuration, or says that there is none. */
export function locateConfiguration(
  script: string | undefined,
  isOptional: boolean = false,
): { file: string; text: string } | undefined {
  const scriptFolder = script === undefined ? undefined : realFolderOf(script);
  const cwd = workingDirectory() ?? scriptFolder ?? path.sep;
  const tell: typeof sayOnce = (...message) => void (isForkOfWoven() || sayOnce(...message));
  const file = findConfiguration([cwd, script ?? cwd, scriptFolder ?? cwd], tell);
  if (file !== undefined) {
    // A child may start in another folder.
    if (process.env.HEDDLE_CONFIG) process.env.HEDDLE_CONFIG = file;
    return { file, text: readConfigurationText(file) };
  }
  if (isOptional || runFlags().length > 0 || mayCallWeave(script)) {
    const { configurationPathFor, EMPTY_CONFIGURATION } = require('../config/project.js') as typeof Project;
    const ownFolder = `${script}${scriptFolder}`.includes('node_modules') ? undefined : scriptFolder;
    if (runFlags().some(([name]) => name === 'diagnose')) {
      const { rootOf } = require('../config/own-code.js') as typeof OwnCode;
      return { file: path.join(rootOf(cwd, ownFolder), CONFIGURATION_NAME), text: EMPTY_CONFIGURATION };
    }
    const isElsewhere = ownFolder !== undefined && path.relative(cwd, ownFolder).startsWith('..');
    return { file: configurationPathFor(isElsewhere ? ownFolder : cwd), text: EMPTY_CONFIGURATION };
  }
  tell(`no ${CONFIGURATION_NAME} in or above ${cwd}, so the app runs unwoven; "heddle init" writes one`);
  return undefined;
}

/** A deployment may have removed it, and Node runs all the same. */
function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
