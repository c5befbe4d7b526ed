export function pemOf(label: "CERTIFICATE" | "X509 CRL", base64: string): string {
  return `-----BEGIN ${label}-----\n${base64.replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}
