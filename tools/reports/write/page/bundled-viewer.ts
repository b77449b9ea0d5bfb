// The build replaces this module with one that gives the bundled viewer: see viewer.config.ts.

export interface BundledViewer {
  readonly script: string;
  /** The script's SHA-256 in base64, by which the page's policy allows it and no other. */
  readonly scriptHash: string;
  readonly style: string;
  readonly markup: string;
  /** The licence of each package that the script holds. */
  readonly notices: string;
}

export function bundledViewer(): BundledViewer {
  throw new Error("the html format needs the viewer, which only the build can bundle: run npm run build");
}
