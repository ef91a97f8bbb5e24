// The entry script of the thread that saves buffered records when the app's own thread does not get to it.
import { workerData } from 'node:worker_threads';
import { viewSharedBuffer, watch } from './shared-buffer.js';

watch(viewSharedBuffer(workerData as SharedArrayBuffer));
