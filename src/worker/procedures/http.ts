export const httpProcedures = {};
