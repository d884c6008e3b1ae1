/** Karma names a suite after its browser, and starts each class with that name in another spelling. */
const BROWSER =
  '(?:Mobile[ _])?(?:Headless)?(?:Chrom(?:e|ium)|Firefox|Safari|Edge|Opera|Electron|PhantomJS|WebKit|IE)(?:[ _](?:Headless|Mobile))?';
const SUITE = new RegExp(String.raw`^(${BROWSER}) [\d.]+ \((.*?)(?: [\d.]+)?\)$`);
const CLASS = new RegExp(String.raw`^${BROWSER}_[\d_]+\([^)]*\)\.+`);

/** The name of a suite or class, as it stays when the browser or its system is updated. */
export function withoutBrowserVersion(name: string): string {
  return name.replace(SUITE, '$1 ($2)').replace(CLASS, '');
}
