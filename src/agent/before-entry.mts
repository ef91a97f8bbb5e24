// Node runs this as if it were the entry script, and so after every `--import`. `aspect-imports.ts` says why.
declare const $heddle_shared: Map<string, () => Promise<void>>;

await $heddle_shared.get('before-entry')!();
