/** CI runs the longest tests at full size. A plain `npm test` does part, to stay under 10 minutes. */
export const IS_FULL_SIZE = Boolean(process.env.PANELFIT_FULL_TESTS);

export const sized = (quick, full) => (IS_FULL_SIZE ? full : quick);
