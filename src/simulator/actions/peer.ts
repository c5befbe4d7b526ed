export const peerActions = {};
