export const airActions = {};
