// How `heddle run` gets the agent into each Node process that its command starts.

/** Yarn's `--require /app/.pnp.cjs`, where a path with spaces is quoted. */
const PNP_PRELOAD = /(?<=^|\s)(?:--require|-r)(?:=|\s+)(?:"(?:\\.|[^"\\])*\.pnp\.c?js"|[^\s"]*\.pnp\.c?js)(?=\s|$)/;

/**
 * `NODE_OPTIONS` with the agent ahead of the other preloads, so that it sees what they load. Only Plug'n'Play
 * stays in front: without it, Node can read neither Heddle's files, which are in an archive, nor its dependencies.
 */
export function withAgent(nodeOptions: string, agentFile: string): string {
  const agent = `--require "${agentFile.replace(/["\\]/g, '\\$&')}"`;
  const pnp = PNP_PRELOAD.exec(nodeOptions);
  const at = pnp ? pnp.index + pnp[0].length : 0;
  return [nodeOptions.slice(0, at), agent, nodeOptions.slice(at)]
    .map((part) => part.trim())
    .filter(Boolean)
    .join(' ');
}
