import { chrome } from './chrome.js';
import type { ExportFormat } from './format.js';
import { jsonl } from './jsonl.js';
import { otlp } from './otlp.js';

export const FORMATS: Readonly<Record<string, ExportFormat>> = { jsonl, chrome, otlp };
