import { readManifestIfAny } from '../../project/manifest.js';

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'] as const;

type Section = (typeof SECTIONS)[number];

export interface Package {
  readonly name: string | undefined;
  /** All that it depends on, in whatever way. */
  readonly needs: ReadonlyMap<string, string>;
  readonly scripts: Readonly<Record<string, string>>;
}

/** An old commit or a test's fixture may have a package.json that cannot be read, which counts as empty. */
export function readPackage(folder: string, sections: readonly Section[] = SECTIONS): Package {
  const manifest = readManifestIfAny(folder) as { name?: string; scripts?: object } & Partial<Record<Section, object>>;
  const needs = sections.flatMap((section) => Object.entries(manifest[section] ?? {}));
  return {
    name: manifest.name,
    needs: new Map(needs.map(([name, version]) => [name, String(version)])),
    scripts: { ...manifest.scripts },
  };
}
