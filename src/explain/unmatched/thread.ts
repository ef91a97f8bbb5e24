// The thread that looks into idle entries while the app runs.
import { parentPort, workerData } from 'node:worker_threads';
import { createReach } from '../../loader/reach.js';
import { readText } from '../../system/intrinsics.js';
import { type SearchRequest, unmatchedOf } from './unmatched.js';

const { idle, run, plan, files } = workerData as SearchRequest;
const reach = createReach(plan);

/** Nothing looks at the text of a package that is not listed. */
function textOf(file: string): string {
  const dependency = reach.placeOf(file)?.dependency;
  return dependency === undefined || reach.isListed(dependency) ? (readText(file) ?? '') : '';
}

// oxlint-disable-next-line unicorn/require-post-message-target-origin
parentPort?.postMessage(unmatchedOf(idle, run, reach, new Map(files.map((file) => [file, textOf(file)]))));
