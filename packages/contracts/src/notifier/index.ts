export const notifier = {};
