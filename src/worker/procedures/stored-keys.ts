export const storedKeysProcedures = {};
