export const certificatesProcedures = {};
