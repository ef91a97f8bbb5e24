// What the reader has chosen lives in the address, so that it survives a reload, and Back returns to it.

type Key =
  | 'theme'
  /** The section that a link leads to. */
  | 'show'
  | 'finding'
  | 'route'
  | 'tab'
  | 'search'
  | 'order'
  | 'request'
  | 'row'
  | 'unfold'
  | 'flame'
  | 'zoom'
  | 'frames'
  | 'filter'
  | `sort-${string}`;

export type Changes = Partial<Record<Key, string | number | undefined>>;

let state = new URLSearchParams(location.hash.slice(1));
addEventListener('hashchange', () => (state = new URLSearchParams(location.hash.slice(1))));

export function recall(key: Key): string | undefined {
  return state.get(key) ?? undefined;
}

function apply(target: URLSearchParams, changes: Changes): URLSearchParams {
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined || value === '') target.delete(key);
    else target.set(key, `${value}`);
  }
  return target;
}

/** Adds no step to the history. */
export function remember(changes: Changes): void {
  apply(state, changes);
  try {
    history.replaceState(null, '', `#${state}`);
  } catch {
    // Safari refuses more than a few changes a second. The next one makes up for it.
  }
}

/** Changes the state as a link does. */
export function navigate(changes: Changes): void {
  const hash = `#${apply(new URLSearchParams(state), changes)}`;
  if (hash === location.hash) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = hash;
}

export function addressOf(changes: Changes): string {
  return `#${apply(new URLSearchParams(), changes)}`;
}

/** Shows the requests with no choice made but these. */
export function toRequests(changes: Changes): Changes {
  const cleared = { finding: '', route: '', tab: '', search: '', request: '', row: '' };
  return { ...cleared, ...changes, show: 'requests' };
}
