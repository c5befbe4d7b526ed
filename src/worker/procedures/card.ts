import {
  deleteFromCard,
  listCardFolder,
  makeCardFolder,
  renameOnCard,
  setCardAttributes,
} from "../../device/card/folders.ts";
import { downloadFromCard, uploadToCard } from "../../device/card/transfer.ts";

export const cardProcedures = {
  listCardFolder,
  makeCardFolder,
  deleteFromCard,
  renameOnCard,
  setCardAttributes,
  downloadFromCard,
  uploadToCard,
};
