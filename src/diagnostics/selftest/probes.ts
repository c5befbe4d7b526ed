import { listCertificates } from "../../device/certificates/list.ts";
import type { Device } from "../../device/device.ts";
import { turnRadioOff } from "../../device/wifi/radio.ts";
import { scan } from "../../device/wifi/scan.ts";
import { chunksOf } from "../../protocol/bytes.ts";
import { ENDPOINT_TYPE, X509_STORE } from "../../protocol/enums.ts";
import { ignoring } from "../../protocol/failure.ts";
import { TEST_CERTIFICATE } from "./certificate.ts";

/** A refusal or a silence is a result too, and is in the traffic. */
const observe = ignoring("refused", "failed", "silent");

export async function readUarts(device: Device, signal?: AbortSignal): Promise<void> {
  const uarts = device.state.endpoints.table?.filter(({ type }) => type === ENDPOINT_TYPE.uart) ?? [];
  for (const { endpoint: id } of uarts) {
    await device
      .run("hardware_uart_conf_get", { id }, { until: "hardware_uart_conf", signal, lead: "" })
      .catch(observe);
  }
}

/** Only from a radio that is off, and it is left off. */
export async function scanOnce(device: Device, signal?: AbortSignal): Promise<void> {
  if (device.state.radio.power !== "off") return;
  try {
    await scan(device, {}, { signal }).catch(observe);
  } finally {
    await turnRadioOff(device, undefined).catch(observe);
  }
}

/** The bare commands, without the retries of the real procedure, which would hide what the module does. */
async function addTestCertificate(device: Device): Promise<Uint8Array> {
  await device.call("x509_add_certificate", { store: X509_STORE.ram, size: TEST_CERTIFICATE.length });
  for (const data of chunksOf(TEST_CERTIFICATE, 255)) await device.call("x509_add_certificate_data", { data });
  return (await device.call("x509_add_certificate_finish", {})).fingerprint;
}

/** Adds the test certificate to RAM, tries to add it again, and removes whatever was added. It cannot be cancelled halfway. */
export async function addAndRemoveCertificate(device: Device): Promise<void> {
  if (device.state.identity.model !== "WGM110") return;
  const first = await addTestCertificate(device).catch(observe);
  const second = first && (await addTestCertificate(device).catch(observe));
  for (const fingerprint of [first, second]) {
    if (fingerprint) await device.call("x509_delete_certificate", { fingerprint }).catch(observe);
  }
  await listCertificates(device).catch(observe);
}
