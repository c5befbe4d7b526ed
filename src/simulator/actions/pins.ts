export const pinsActions = {};
