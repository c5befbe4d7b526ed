import { X509_STORE } from "../../protocol/enums.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { isRestart, type News } from "../news.ts";

export type ListedCertificate = EventFields<"x509_certificate"> & { subject?: Uint8Array };

export interface CertificatesState {
  /** Known once a listing has ended, and until the store changes. */
  list?: readonly ListedCertificate[];
  /** A listing that is still arriving. */
  arriving?: readonly ListedCertificate[];
}

export function reduceCertificates(state: CertificatesState, news: News): CertificatesState {
  if (news.name === "dfu_boot") return {};
  if (isRestart(news)) return { list: state.list?.filter(({ store }) => store !== X509_STORE.ram) };
  switch (news.name) {
    case "x509_list_certificates":
      return { list: state.list };
    case "x509_certificate": {
      const others = state.arriving?.filter(({ index }) => index !== news.fields.index) ?? [];
      return { ...state, arriving: [...others, news.fields] };
    }
    case "x509_certificate_subject": {
      const { index, subject } = news.fields;
      return {
        ...state,
        arriving: state.arriving?.map((entry) => (entry.index === index ? { ...entry, subject } : entry)),
      };
    }
    case "x509_certificates_listed":
      return { list: state.arriving ?? [] };
    case "x509_add_certificate_finish":
    case "x509_delete_certificate":
    case "x509_reset_store":
      return {};
    default:
      return state;
  }
}
