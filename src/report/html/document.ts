import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { diagnose } from '../../analysis/diagnosis.js';
import type { Diagnosis } from '../../analysis/diagnosis.js';
import type { Recording } from '../../recording/recording.js';
import { ownFile } from '../../system/own-files.js';
import { readDigest } from './digest.js';
import type { Digest } from './digest.js';
import { createReport } from './page-data.js';
import { STYLE } from './style.js';

/** How many times `renderReport` reads a recording whose diagnosis it is given, for a display of progress. */
export const REPORT_PASSES = 3;
const MAX_DATA_BYTES = 9_500_000;

/** The JSON of the fullest report that has room in the page. */
function fit(digest: Digest, scale: number = 1): string {
  const data = JSON.stringify(createReport(digest, scale)).replaceAll('<', '\\u003c');
  const excess = Buffer.byteLength(data) / MAX_DATA_BYTES;
  return excess <= 1 || scale === 0 ? data : fit(digest, (0.8 * scale) / excess);
}

/** The page for a recording: one file under 10 MB that loads nothing. Its script alone puts the app's text in. */
export function renderReport(recording: Recording, diagnosis: Diagnosis = diagnose(recording)): string {
  const data = fit(readDigest(recording, diagnosis));
  const script = readFileSync(ownFile('dist/bundle/page.js'), 'utf8');
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>Heddle report</title>
<style>${STYLE}</style>
</head>
<body>
<noscript>This report needs JavaScript. "heddle diagnose", "heddle top" and "heddle tree" show the same in a terminal.</noscript>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
