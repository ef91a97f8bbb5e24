// Requiring this makes Node read a static import: see required-imports.ts.
import './probe-import.mjs';
