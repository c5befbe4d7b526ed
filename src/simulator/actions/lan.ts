export const lanActions = {};
