import { type Configuration, loadConfiguration, parseConfiguration } from '../config/configuration.js';
import { findConfiguration } from '../config/find.js';
import { configurationPathFor, EMPTY_CONFIGURATION } from '../config/project.js';
import { say } from '../system/messages.js';

/** The configuration that the agent would find from here, or else the defaults for this project. */
export function projectConfiguration(): { configuration: Configuration; exists: boolean } {
  const file = findConfiguration([process.cwd()], say);
  const configuration =
    file === undefined
      ? parseConfiguration(EMPTY_CONFIGURATION, configurationPathFor(process.cwd()))
      : loadConfiguration(file);
  return { configuration, exists: file !== undefined };
}
