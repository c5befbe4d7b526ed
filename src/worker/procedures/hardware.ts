export const hardwareProcedures = {};
