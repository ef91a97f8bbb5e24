// What `heddle diagnose` prints, and the files that it leaves beside a recording.
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { diagnose, type Diagnosis, DIAGNOSIS_PASSES } from '../analysis/diagnosis.js';
import { openRecording, type Recording } from '../recording/recording.js';
import { formatDiagnosis } from '../report/findings-text.js';
import { renderReport, REPORT_PASSES } from '../report/html/document.js';
import { createPalette } from '../report/palette.js';
import { isColoured } from '../system/colour.js';
import { say } from '../system/messages.js';
import { print, STDOUT } from '../system/output/stdout.js';
import { printJson, writeTo } from './destination.js';
import { openNamedRecording, sayNotes, withProgress } from './recording-input.js';
import { FINDINGS_FILE, holdsRecording, REPORT_FILE, type RunFolder } from './run-folders.js';

const MAX_WIDTH = 110;

function printDiagnosis(diagnosis: Diagnosis, isJson: boolean): void {
  if (isJson) return printJson(diagnosis);
  const width = isatty(STDOUT) && process.stdout.columns > 0 ? Math.min(process.stdout.columns, MAX_WIDTH) : undefined;
  print(formatDiagnosis(diagnosis, { palette: createPalette(isColoured('stdout')), width }));
}

export function diagnoseRecording(path: string, isJson: boolean): void {
  const recording = openNamedRecording(path);
  const diagnosis = withProgress(recording, DIAGNOSIS_PASSES, () => diagnose(recording));
  printDiagnosis(diagnosis, isJson);
  sayNotes(recording);
}

/** The files come first, since the terminal or the pipe may have gone. `hints` are for a run that saw no request. */
export function concludeRun(folder: RunFolder, isJson: boolean, hints: readonly string[]): void {
  const recording: Recording = holdsRecording(folder.name)
    ? openRecording(folder.name)
    : { threads: [], notes: new Set(), muted: new Set() };
  const report = join(folder.name, REPORT_FILE);
  const diagnosis = withProgress(recording, DIAGNOSIS_PASSES + REPORT_PASSES, () => {
    const found = diagnose(recording);
    writeTo(join(folder.name, FINDINGS_FILE), (write) => write(`${JSON.stringify(found, null, 2)}\n`));
    writeTo(report, (write) => write(renderReport(recording, found)));
    return found;
  });
  folder.keep();
  printDiagnosis(diagnosis, isJson);
  sayNotes(recording);
  if (diagnosis.requests.length === 0) {
    if (diagnosis.findings.length > 0) say('no request came, so these findings are about other calls');
    else say(`no request came${recording.threads.length === 0 ? ', and nothing else was recorded' : ''}`, ...hints);
  }
  say(`wrote ${report}, beside ${FINDINGS_FILE} and the recording`);
}
