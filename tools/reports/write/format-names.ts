/** Every format that reports can be written in. */
export const FORMATS = ["text", "json", "csv", "raw", "capture", "fxt", "svg", "html"] as const;

/** A format that reports can be written in. */
export type Format = (typeof FORMATS)[number];

export const isBinary = (format: Format): boolean => ["raw", "capture", "fxt"].includes(format);
