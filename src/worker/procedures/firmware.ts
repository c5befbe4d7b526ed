export const firmwareProcedures = {};
