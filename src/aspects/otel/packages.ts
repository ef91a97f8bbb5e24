// Finds OpenTelemetry's packages, which are optional peers: in the app first, then beside Heddle.
import Module = require('node:module');
import path = require('node:path');
import { Fault } from '../../config/fault.js';
import { readText } from '../../system/intrinsics.js';

/**
 * The versions to install of SDK 2, which are also the oldest that `sdk` accepts, and of SDK 3.
 * SDK 2 runs on every Node that Heddle does, but only with an API below 1.10.
 */
const VERSIONS = {
  api: ['1.9', '1.10'],
  'context-async-hooks': ['2.12', '3.1'],
  core: ['2.12', '3.2'],
  'exporter-trace-otlp-http': ['0.223', '0.302'],
  'exporter-trace-otlp-proto': ['0.223', '0.302'],
  'exporter-metrics-otlp-http': ['0.223', '0.302'],
  'exporter-metrics-otlp-proto': ['0.223', '0.302'],
  'instrumentation-http': ['0.223', '0.302'],
  'instrumentation-undici': ['0.33', '0.35'],
  resources: ['2.12', '3.2'],
  'sdk-metrics': ['2.12', '3.1'],
  'sdk-trace': ['2.12', '3.1'],
} as const;

type Name = keyof typeof VERSIONS;

/** The file to require for each package. Those of metrics are there only if they were asked for. */
export type SdkFiles = Readonly<Record<Name, string>>;

function namesOf(withMetrics: boolean): Name[] {
  return (Object.keys(VERSIONS) as Name[]).filter((name) => withMetrics || !name.includes('metrics'));
}

function resolve(name: Name, folder: string): string | undefined {
  try {
    return Module.createRequire(path.join(folder, 'index.js')).resolve(`@opentelemetry/${name}`);
  } catch {
    return undefined;
  }
}

/** Not all of these packages export their manifest. */
function versionOf(file: string): string {
  for (let folder = path.dirname(file); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    const version = /"version"\s*:\s*"([^"]+)"/.exec(readText(path.join(folder, 'package.json')) ?? '')?.[1];
    if (version) return version;
  }
  return '0.0';
}

function isAtLeast(version: string, oldest: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const [oldestMajor = 0, oldestMinor = 0] = oldest.split('.').map(Number);
  return major > oldestMajor || (major === oldestMajor && minor >= oldestMinor);
}

function resolveApi(folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve('api', folder)).find((file) => file !== undefined);
}

function installCommand(appFolders: readonly string[], names: readonly Name[]): string {
  const api = resolveApi(appFolders);
  const keepsNewApi = api && isAtLeast(versionOf(api), VERSIONS.api[1]) && isAtLeast(process.versions.node, '22.15');
  return `npm install ${names.map((name) => `@opentelemetry/${name}@${VERSIONS[name][keepsNewApi ? 1 : 0]}`).join(' ')}`;
}

export function findApi(appFolders: readonly string[], withMetrics: boolean = false): string {
  const file = resolveApi([...appFolders, __dirname]);
  if (file !== undefined) return file;
  throw new Fault(
    'otel needs the package @opentelemetry/api, which is not installed',
    `for an app with its own SDK, run: npm install @opentelemetry/api@${VERSIONS.api[0]}`,
    `for one without, set the option "sdk": true and run: ${installCommand(appFolders, namesOf(withMetrics))}`,
  );
}

/** What a folder lacks, in words. */
function gapsIn(folder: string, names: readonly Name[]): string[] {
  return names.flatMap((name) => {
    const file = resolve(name, folder);
    if (file === undefined) return [name];
    const version = versionOf(file);
    return isAtLeast(version, VERSIONS[name][0]) ? [] : [`${name} (${version} is too old)`];
  });
}

/** All come from one folder, since the packages of two installations may not fit together. */
export function findSdk(appFolders: readonly string[], withMetrics: boolean = false): SdkFiles {
  const names = namesOf(withMetrics);
  const folder = [...appFolders, __dirname].find((one) => gapsIn(one, names).length === 0);
  if (folder === undefined) {
    throw new Fault(
      `otel with "sdk": true needs these packages of @opentelemetry: ${gapsIn(appFolders[0] ?? __dirname, names).join(', ')}`,
      `run: ${installCommand(appFolders, names)}`,
    );
  }
  const files = Object.fromEntries(names.map((name) => [name, resolve(name, folder)])) as SdkFiles;
  // A copy of the API sees only an SDK that was registered through one at least as new.
  const api = resolveApi(appFolders);
  return api && isAtLeast(versionOf(api), versionOf(files.api)) ? { ...files, api } : files;
}
