export const cardProcedures = {};
