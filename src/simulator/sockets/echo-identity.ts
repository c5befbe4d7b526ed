import { fromBase64 } from "../../protocol/bytes.ts";

/** The echo peer answers at every address and port. These are the ones that the page suggests. */
export const ECHO_ADDRESS = "192.0.2.7";
export const ECHO_PORT = 7;
export const ECHO_NAME = "echo.example";

/** The root that vouches for the echo peer. Its key was thrown away, so it can sign nothing. */
export const ECHO_ROOT_PEM = `-----BEGIN CERTIFICATE-----
MIIDKTCCAhGgAwIBAgIUPMiTOzzY1Nr9o6Ks3C289yUe/qEwDQYJKoZIhvcNAQEL
BQAwIzEhMB8GA1UEAwwYU2ltdWxhdGVkIGVjaG8gcGVlciByb290MCAXDTI2MTIy
MTE2NDEwMFoYDzIxMjYxMTI3MTY0MTAwWjAjMSEwHwYDVQQDDBhTaW11bGF0ZWQg
ZWNobyBwZWVyIHJvb3QwggEiMA0GCSqGSIb3DQEBAQUAA4IBDwAwggEKAoIBAQDN
ciuF5xydho87VvJjxyxCHPsZx4sCBUBpJXDJrQnWqNEWEap/MJDkQ+XqQ5oO/r53
sXprQ+Oc1hlIxG5cLqMXN+MBCWxEBODsJmr3K7bSXvwTGfpEspU134tOAOfpTvv+
GWk/Okg0xhyM9IqCFvDWPFczlmRnkr7H4It1yIvsUrID8wqjXtNl2Ag/eYhsqxwx
XRExBl/TyZyWEG+FJojqxo/SjmkNb+us2XEc6Zu9pXzwWnLynatOxz4ZeDH1O/MO
p+gbgQyKJuUAReUx2NH1cTAsWFzdu8B7dR+o/i344l/KK20HljIwQRAXqwJbz7aY
bQHB8ixJF+as7kODEOO3AgMBAAGjUzBRMB0GA1UdDgQWBBSPPeVBRkIXqYuu7D/V
NnlnuGYnxTAfBgNVHSMEGDAWgBSPPeVBRkIXqYuu7D/VNnlnuGYnxTAPBgNVHRMB
Af8EBTADAQH/MA0GCSqGSIb3DQEBCwUAA4IBAQB0S2L2KGMCGWzJErGgLCzU9uUF
i2aue6qGorKZ6l8pyouXZ5SodD57W4qiu25e8tp6ckFgZe8VUzQCRWFJXqRf7Z6s
/M9+k1qdLPw1StVtfaTOmd5lh76jdAVn+uwhGQG/FeL8IbT8Q8RjbkIkEHnUUWO1
1W/zDIZ9lsfwVsUlM0tg1ZmuI56f8WDVmXfeYoOA23PA1rjozuh2QvuuuEf0/QTQ
LaO9KvgzwqZreYxnc37xQCqbTmLOFcS/cCIAiPhhPgD+yw7P9OdBZ4/dAzFrGCDY
9NF4++1RwNEqfG/DvaFVv29WVpnPtXXwCwGEVehr3lh940EyK5fxitQ0JF0h
-----END CERTIFICATE-----
`;

export function echoRoot(): Uint8Array {
  return fromBase64(ECHO_ROOT_PEM.replace(/-.*-/g, ""));
}
