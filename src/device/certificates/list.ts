import type { Device } from "../device.ts";
import type { ListedCertificate } from "./state.ts";

export async function listCertificates(device: Device, signal?: AbortSignal): Promise<readonly ListedCertificate[]> {
  const lead = "The certificates could not be listed.";
  await device.run("x509_list_certificates", {}, { until: "x509_certificates_listed", signal, lead });
  return device.state.certificates.list ?? [];
}
