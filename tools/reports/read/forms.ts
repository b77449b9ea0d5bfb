/** Every form that `--from` can name. A dump is always recognised, and the form is that of its bytes. */
export const FORMS = ["raw", "holder", "capture", "json"] as const;

/** What a file, or the bytes in a dump, hold. */
export type Form = (typeof FORMS)[number];
