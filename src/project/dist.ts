import { fileURLToPath } from 'node:url';

/** The folder of built files. Every chunk lies one level below it, in `esm` or `cjs`. */
export const DIST: string = fileURLToPath(import.meta.url).replace(/[\\/][^\\/]+[\\/][^\\/]+$/, '');
