export const readingControllers = [];
