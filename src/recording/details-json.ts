// A busy server writes details several times for each request, and `JSON.stringify` of an object would cost the most.
import type { Caller, Details } from './details.js';

const { stringify } = JSON;
const { isFinite } = Number;
const MAX_REMEMBERED = 1000;

const quotedNames = new Map<string, string>();

function quoted(name: string): string {
  let json = quotedNames.get(name);
  if (json === undefined) {
    if (quotedNames.size >= MAX_REMEMBERED) quotedNames.clear();
    quotedNames.set(name, (json = stringify(name)));
  }
  return json;
}

function callerJson({ name, file, line }: Caller): string {
  return `{"name":${quoted(name)},"file":${quoted(file)},"line":${line}}`;
}

export function detailsJson({ kind, name, status, url, system, rows, queued, file, line, callers }: Details): string {
  let json = `{"kind":"${kind}","name":${kind === 'query' ? quoted(name) : stringify(name)}`;
  if (isFinite(status)) json += `,"status":${status}`;
  if (url !== undefined) json += `,"url":${stringify(url)}`;
  if (system !== undefined) json += `,"system":${quoted(system)}`;
  if (isFinite(rows)) json += `,"rows":${rows}`;
  if (isFinite(queued)) json += `,"queued":${queued}`;
  if (file !== undefined) json += `,"file":${quoted(file)}`;
  if (isFinite(line)) json += `,"line":${line}`;
  if (callers !== undefined) json += `,"callers":[${callers.map(callerJson).join()}]`;
  return `${json}}`;
}
