/** A failed expectation, a broken invariant or a fuzz failure. */
export const EXIT_FINDING = 1;
/** Bad usage or bad input. */
export const EXIT_BAD_INPUT = 2;
