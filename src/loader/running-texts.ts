// The text that each loaded file runs as. It is the one on disk, unless that has changed or a loader has compiled it.
import type { Debugger } from 'node:inspector';
import Module = require('node:module');
import url = require('node:url');
import { unedited } from '../source/marks.js';
import { readText, sourceTextOf } from '../system/intrinsics.js';
import { connectInspector } from '../system/own-inspector.js';
import { nodeOptions } from './esm-sight.js';
import { hasChanged, realFile } from './real-file.js';

const PRELOAD = /(?:^|\s)(?:-r|--require|--import|--(?:experimental-)?loader)[= ]+(\S+)/g;
const AGENT = /(?:^|[\\/])agent(?:[\\/]index\.js)?["']?$/;

/** Yields between files. */
export function* readRunningTexts(files: readonly string[]): Generator<void, Map<string, string>> {
  const texts = new Map<string, string>();
  const doubtful = new Set<string>(mayBeCompiled() ? files : []);
  for (const file of files) {
    const text = readText(file);
    if (text !== undefined) texts.set(file, text);
    if (text === undefined || hasChanged(file)) doubtful.add(file);
    yield;
  }
  if (doubtful.size > 0) yield* askEngine(doubtful, texts);
  return texts;
}

function mayBeCompiled(): boolean {
  const options = nodeOptions();
  const { extensions } = Module.createRequire(__filename);
  return (
    [...options.matchAll(PRELOAD)].some(([, preload]) => !AGENT.test(preload!)) ||
    options.includes('transform-types') ||
    Object.keys(extensions).some((extension) => !/^\.(js|json|node)$/.test(extension)) ||
    !/^function ?\(module, filename\)/.test(sourceTextOf(extensions['.js']))
  );
}

/** Enabling the debugger walks the whole heap while the app waits, so it is done only where the disk may be wrong. */
function* askEngine(files: ReadonlySet<string>, texts: Map<string, string>): Generator<void> {
  const { ask, listen, close } = connectInspector();
  try {
    const scripts = new Map<string, string>();
    listen<Debugger.ScriptParsedEventDataType>('Debugger.scriptParsed', ({ url: address, scriptId }) => {
      const file = fileOf(address);
      // The later of two scripts is the one that runs.
      if (files.has(file) && Number(scriptId) > Number(scripts.get(file) ?? 0)) scripts.set(file, scriptId);
    });
    ask('Debugger.enable');
    // Before any of the app's code runs again, which may hold a `debugger` statement.
    ask('Debugger.setSkipAllPauses', { skip: true });
    for (const [file, scriptId] of scripts) {
      yield;
      try {
        const { scriptSource } = ask<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', { scriptId });
        const written = unedited(scriptSource);
        if (!isStripped(written, texts.get(file))) texts.set(file, written);
      } catch {
        // It has been collected, so none of its functions is left to weave.
      }
    }
  } finally {
    close();
  }
}

function fileOf(address: string): string {
  try {
    return realFile(address.startsWith('file:') ? url.fileURLToPath(address) : address);
  } catch {
    return address;
  }
}

/** Whether the script is the text with its types blanked out. The weaver then wants the text, types and all. */
function isStripped(script: string, text: string | undefined): boolean {
  if (text === undefined || !/^(\s*\/\/# sourceURL=.*\s*)?$/.test(script.slice(text.length))) return false;
  for (let at = 0; at < text.length; at++)
    if (script[at] !== text[at] && !/[\s;()]/.test(script[at] ?? 'x')) return false;
  return true;
}
