// The names that compilers make up.

/** TypeScript's (as in tslib), esbuild's, Babel's and SWC's, with the digits that a bundler adds to a name. */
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
  ].join('|')})|asyncGeneratorStep)\\$?\\d*$`,
);

/** Called as `helper(object, key, value)`. */
export const DEFINES_FIELD = /^(__publicField|_define_?[pP]roperty)$/;

/** Called with a generator as the last argument. */
export const RUNS_ASYNC_BODY = /^__(awaiter|async)$/;

export function isCompilerHelper(name: string | undefined): boolean {
  return name !== undefined && (name.startsWith('_') || name === 'asyncGeneratorStep') && COMPILER_HELPER.test(name);
}

/** The name that a person gave, where a compiler made one up for a default export. */
export function writtenName(name: string): string {
  return /^default_\d+$|^[\w$]+_default\d*$|^_default$/.test(name) ? 'default' : name;
}
