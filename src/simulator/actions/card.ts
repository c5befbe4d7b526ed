export const cardActions = {};
