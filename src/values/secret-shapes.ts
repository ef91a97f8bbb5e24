// Secrets that are known by their look. Each pattern either fails within a few characters or consumes what it has
// read, so that no text takes more than linear time.
import { isCardText } from './card-numbers.js';
import { forEachMatch, type Stretch } from './stretch.js';

interface Shape {
  /** Its first group, if it has one, leads up to the secret and stays. */
  readonly pattern: RegExp;
  readonly accepts?: (secret: string) => boolean;
}

const KEY_FORMATS = [
  // JSON web tokens, and a PEM block in base64.
  /eyJ[\w-]{8,}(?:\.[\w-]*){0,4}|LS0tLS1CRUdJTi[\w+/=]+/,
  // Stripe, Square and Shopify.
  /(?:[sr]k_(?:live|test)|whsec|shp(?:at|ss|ca|pa))_\w{6,}|sq0(?:atp|csp)-[\w-]{16,}/,
  // GitHub, GitLab, npm, PyPI and Docker.
  /(?:gh[pousr]|github_pat|dckr_pat)_[\w-]{8,}|gl(?:pat|rt|dt|ptt)-[\w.-]{8,}|npm_[A-Za-z\d]{20,}|pypi-Ag[\w-]{16,}/,
  // AWS, Google, DigitalOcean and Vault.
  /A[KS]IA[A-Z\d]{16,}|AIza[\w-]{16,}|(?:ya29\.|GOCSPX-)[\w.-]{6,}|do[opr]_v1_\w{16,}|hv[sb]\.[\w-]{20,}/,
  // Slack, SendGrid, Supabase and Linear.
  /(?:xox[abeprs]|xapp)-[\w-]{8,}|SG\.[\w-]{16}[\w.-]*|(?:sbp|sb_secret|lin_api)_[\w-]{16,}/,
  // OpenAI, Anthropic, Groq and Hugging Face.
  /sk-(?:(?:proj|ant|svcacct|admin|or)-[\w-]{8,}|[A-Za-z\d]{20,})|(?:gsk|hf)_[A-Za-z\d]{20,}/,
  // Express's signed cookies.
  /s(?::|%3A)[\w-]{16,64}\.[\w+/%]{16,}/,
];

const SHAPES: readonly Shape[] = [
  { pattern: new RegExp(`\\b(?:${KEY_FORMATS.map(({ source }) => source).join('|')})`, 'g') },
  { pattern: /(-----BEGIN [A-Z\d ]{0,20}(?:PRIVATE|SECRET) KEY[A-Z ]{0,6}-----)[^]+?(?=-----END|$)/g },
  // Hashes of passwords.
  { pattern: /\$(?:2[abxy]\$\d\d|argon2(?:id|i|d)|scrypt|pbkdf2[\w-]{0,8})\$[\w./+=,$]+/g },
  { pattern: /(\bbearer )[\w.~+/=-]{8,}/gi },
  { pattern: /(\b(?:basic|token|apikey|negotiate|ntlm) )[\w+/=-]{4,}/gi, accepts: isEncodedCredential },
  { pattern: /(:\/\/)[\w-]{20,}(?=@)/g },
  { pattern: /(hooks\.slack\.com\/services\/|discord\.com\/api\/webhooks\/|api\.telegram\.org\/bot)[\w/:-]+/g },
  { pattern: /(\bcurl [^\n]{0,200}?(?:-u|--user) ["']?[^\s:]{1,64}:)[^\s"']+/g },
  // Oracle's passwords need no quotes.
  { pattern: /(\bIDENTIFIED BY )(?!PASSWORD |RANDOM )[A-Za-z][\w#$]*/g },
  // Nineteen digits in a row are more often an id, so they count only in groups.
  {
    pattern: /(?<![A-Za-z\d]|\d\.)[2-6]\d{3}(?:\d{10,12}|[ .-]\d{6}[ .-]\d{4,5}|(?:[ .-]\d{4}){3})(?![A-Za-z\d])/g,
    accepts: isCardText,
  },
  { pattern: /\b[46]\d{3}(?:[ -]\d{4}){3}[ -]\d{3}\b/g, accepts: isCardText },
];

/** One search tells that most texts have none of the shapes. */
const ANY_SHAPE = new RegExp(SHAPES.map(({ pattern }) => pattern.source).join('|'), 'i');
const SHORTEST_SHAPE = 10;

// People leave `@`, `/` and `#` unescaped in passwords, so one runs to the last `@`. A port is not one.
const AFTER_URL_USER = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}(?:[/?#"',\s]|$))[^\s"]*/g;
const AFTER_CUT_URL_USER = /(:\/\/[^\s:/?#["]*:)(?!\d{1,5}[/?#"',])[^\s"]*/g;

/** Tells `Basic YWRhOng=` from `Basic subscription`. */
function isEncodedCredential(text: string): boolean {
  if (text.length >= 12 && /\d/.test(text) && /[a-z]/i.test(text)) return true;
  return /^[ -9;-~]*:[ -~]*$/.test(Buffer.from(text, 'base64').toString('latin1')) && !/^.[a-z]*$/.test(text);
}

export function findShapes(text: string, found: Stretch[]): void {
  if (text.length < SHORTEST_SHAPE || !ANY_SHAPE.test(text)) return;
  for (const { pattern, accepts } of SHAPES) {
    forEachMatch(pattern, text, (match) => {
      const start = match.index + (match[1]?.length ?? 0);
      const end = pattern.lastIndex;
      if (!accepts || accepts(text.slice(start, end))) found.push({ start, end });
      // What was refused may overlap a secret, as a year does in `2024 4111 1111 1111 1111`.
      else pattern.lastIndex = Math.max(start, match.index + 1);
    });
  }
}

/** Where the text `isCut`, the `@` after a password may be missing. */
export function findUrlPasswords(text: string, isCut: boolean, found: Stretch[]): void {
  if (!text.includes('://')) return;
  forEachMatch(AFTER_URL_USER, text, ({ 0: whole, 1: lead, index }) => {
    const length = whole.lastIndexOf('@');
    if (length >= lead!.length) found.push({ start: index + lead!.length, end: index + length });
  });
  if (!isCut) return;
  forEachMatch(AFTER_CUT_URL_USER, text, ({ 0: whole, 1: lead, index }) => {
    if (index + whole.length === text.length) found.push({ start: index + lead!.length, end: text.length });
  });
}
