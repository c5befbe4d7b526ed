export const endpointsProcedures = {};
