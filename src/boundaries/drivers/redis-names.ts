// Names a Redis command without any of its keys and values.

const WORD = /^[a-z][\w.-]{0,39}$/i;
/** A client sends these by itself, to set up a connection or to find its servers. */
const HOUSEKEEPING = /^(?:AUTH|HELLO|CLIENT|SELECT|READONLY|ASKING|CLUSTER|SENTINEL)$/;
const WITH_SUBCOMMAND =
  /^(?:ACL|COMMAND|CONFIG|FUNCTION|LATENCY|MEMORY|MODULE|OBJECT|PUBSUB|SCRIPT|SLOWLOG|XGROUP|XINFO)$/;

function wordOf(value: unknown): string {
  return typeof value === 'string' && WORD.test(value) ? value.toUpperCase() : '?';
}

/** `SET ?` for `set`, given its first argument and how many it has. Nothing for a command that is not recorded. */
export function redisName(command: unknown, first: unknown, count: number): string | undefined {
  const word = wordOf(command);
  if (HOUSEKEEPING.test(word)) return undefined;
  const words = count > 0 && WITH_SUBCOMMAND.test(word) ? [word, wordOf(first)] : [word];
  return words.join(' ') + (count >= words.length ? ' ?' : '');
}

export function rowsOf(reply: unknown): number | undefined {
  return Array.isArray(reply) ? reply.length : undefined;
}
