export const lockManager = {};
