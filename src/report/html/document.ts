import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Recording } from '../../recording/recording.js';
import { ownFile } from '../../system/own-files.js';
import { readDigest } from './digest.js';
import { createReport } from './page-data.js';
import { STYLE } from './style.js';

const MAX_DATA_BYTES = 9_000_000;

/** The page for a recording: one file under 10 MB that loads nothing. Its script alone puts the app's text in. */
export function renderReport(recording: Recording): string {
  const digest = readDigest(recording);
  let data = '';
  for (let scale = 1; data === '' || Buffer.byteLength(data) > MAX_DATA_BYTES; scale *= 0.7) {
    data = JSON.stringify(createReport(digest, scale)).replaceAll('<', '\\u003c');
  }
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
<noscript>This report needs JavaScript. "heddle top" and "heddle tree" show the same in a terminal.</noscript>
<script type="application/json" id="data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
