export const networkProcedures = {};
