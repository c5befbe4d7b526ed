/** `B7` is line 7, column 1. */
export interface Place {
  line: number;
  column: number;
}

export function placeOf(address: string): Place {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(address.toUpperCase()) ?? [];
  if (!letters) throw new Error("a cell has no valid address");
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { line: Number(digits), column };
}

export function addressOf({ line, column }: Place): string {
  let letters = "";
  for (let left = column; left >= 0; left = Math.floor(left / 26) - 1)
    letters = String.fromCharCode(65 + (left % 26)) + letters;
  return `${letters}${line}`;
}
