export const accessPointProcedures = {};
