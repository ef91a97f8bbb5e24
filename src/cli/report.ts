import { DIAGNOSIS_PASSES } from '../analysis/diagnosis.js';
import { REPORT_PASSES, renderReport } from '../report/html/document.js';
import { say } from '../system/messages.js';
import type { Command } from './command.js';
import { writeTo } from './destination.js';
import { withRecording } from './recording-input.js';

const DEFAULT_FILE = 'heddle-report.html';

export const command: Command = {
  summary: 'turn a recording into one self-contained HTML page',
  usage: '[PATH] [--out FILE]',
  maxOperands: 1,
  flags: { out: { value: 'FILE', short: 'o', help: `where to write, or - for stdout (default: ${DEFAULT_FILE})` } },
  examples: [
    ['heddle report heddle-traces --out report.html', 'a page with the findings, the routes and every request'],
  ],
  run(invocation) {
    const file = invocation.text('out') ?? DEFAULT_FILE;
    withRecording(invocation, DIAGNOSIS_PASSES + REPORT_PASSES, (recording) =>
      writeTo(file, (write) => write(renderReport(recording))),
    );
    if (file !== '-') say(`wrote ${file}`);
  },
};
