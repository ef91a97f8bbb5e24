// The names that compilers make up.
import { lazy } from '../system/memo.js';

/** TypeScript's (as in tslib), esbuild's, Babel's, SWC's and nyc's, with the digits that a bundler adds to a name. */
const COMPILER_HELPER = new RegExp(
  `^(?:__(?:${[
    'addDisposableResource|assign|asyncDelegator|asyncGenerator|asyncValues|await|awaiter|classPrivateField\\w+',
    'createBinding|decorate|disposeResources|esDecorate|exportStar|extends|generator|importDefault|importStar',
    'makeTemplateObject|metadata|param|propKey|read|rest|rewriteRelativeImportExtension|runInitializers',
    'setFunctionName|setModuleDefault|spread|spreadArrays?|values|accessCheck|async|callDispose|commonJS(?:Min)?',
    'copyProps|decorateClass|decorateElement|decorateParam|decorator(?:Context|Metadata|Start)|defNormalProp|defProp',
    'esm(?:Min)?|expectFn|export|exportAll|forAwait|glob|knownSymbol|name|objRest|private(?:Add|Get|In|Method|Set|Wrapper)',
    'publicField|reExport|require|restKey|spreadProps|spreadValues|superGet|superSet|superWrapper|template|toBinary',
    'toCommonJS|toESM|typeError|using|yieldStar',
  ].join('|')})|_(?:${[
    'applyDecoratedDescriptor|arrayLikeToArray|arrayWith(?:out)?Holes|assertClassBrand|assertThisInitialized',
    'asyncToGenerator|callSuper|checkPrivateRedeclaration|classCallCheck|classPrivate\\w+|createClass|createSuper',
    'createForOfIteratorHelper(?:Loose)?|defineProperties|defineProperty|extends|getPrototypeOf|getRequireWildcardCache',
    'inherits(?:Loose)?|interop(?:Require|Namespace|Default)\\w*|isNativeFunction|isNativeReflectConstruct|iterableToArray\\w*',
    'nonIterable(?:Rest|Spread)|objectSpread|objectWithoutProperties(?:Loose)?|possibleConstructorReturn',
    'regenerator\\w*|setPrototypeOf|slicedToArray|toConsumableArray|toPrimitive|toPropertyKey|typeof',
    'unsupportedIterableToArray|wrapNativeSuper|async_to_generator|class_call_check|create_class|define_property',
    'export(?:_star)?|interop_require_\\w+|object_spread\\w*|ts_\\w+',
  ].join('|')})|asyncGeneratorStep|cov_(?=[a-z]*\\d)[a-z\\d]{8,11})\\$?\\d*$`,
);

/** Called as `helper(object, key, value)`. */
export const DEFINES_FIELD = /^(__publicField|_define_?[pP]roperty)$/;

/** Called with a generator as the last argument. */
export const RUNS_ASYNC_BODY = /^__(awaiter|async)$/;

/** Babel's and SWC's, which turns a generator into a function that returns a promise. */
export const MAKES_ASYNC_FUNCTION = /^_async_?[tT]o_?[gG]enerator$/;

const COUNTER = /function (cov_\w+)\(\)\s*\{\s*var path\s*=/;
const counters = new Set<string>();

/** istanbul names a file's counter function by a hash. One without a digit can be told from a word only by its text. */
export function noteCounterIn(text: string): void {
  const name = text.includes('function cov_') ? COUNTER.exec(text)?.[1] : undefined;
  if (name !== undefined) counters.add(name);
}

export function isCompilerHelper(name: string | undefined): boolean {
  return name !== undefined && /^(_|asyncG|cov_)/.test(name) && (COMPILER_HELPER.test(name) || counters.has(name));
}

const DEFAULT_EXPORT =
  /(?<=([\w$]+) as )default\b|\b(?:default: ?\(\) ?=>|exports\.default ?=|module\.exports ?=) ?([\w$]+)/g;

/** Gives the function that answers `default` for the name that a compiler made up for this text's default export. */
export function writtenNamesIn(text: string): (name: string) => string {
  const exported = lazy(() => new Set(Array.from(text.matchAll(DEFAULT_EXPORT), (match) => match[1] ?? match[2])));
  // esbuild's `math_default` looks like a person's `get_default`.
  return (name) =>
    /^default_\d+$|^_default$|^__vite_ssr_export_default__$/.test(name) ||
    (/._default\d*$/.test(name) && exported().has(name))
      ? 'default'
      : name;
}
