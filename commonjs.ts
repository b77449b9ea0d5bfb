// CommonJS bundles cannot share chunks, so the two entries whose objects must mix are built as one.
export * as index from "./index";
export * as testing from "./tools/testing/index";
