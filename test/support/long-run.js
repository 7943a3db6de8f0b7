/** Whether to run the tests that take seconds each. `npm run fuzz` and CI do, and a plain `npm test` does not. */
export const IS_LONG_RUN = Boolean(process.env.FUZZ_CASES || process.env.CI);

/** Defines a test on a huge input, which would check nothing on a smaller one. It is skipped outside a long run. */
export const inLongRun = (title, body) => (IS_LONG_RUN ? it : it.skip)(`[fuzz] ${title}`, body);
