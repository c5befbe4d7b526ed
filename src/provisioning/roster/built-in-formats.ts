/** Stands for a format with Thai digits or Buddhist years. */
export const THAI = "thai";

/** A workbook does not say which region it is from, so the dates and times of Asian regions are given as in ISO 8601. */
const ASIAN: readonly (readonly [code: string, ids: readonly number[]])[] = [
  ["yyyy-mm-dd", [27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58]],
  ["hh:mm", [32]],
  ["hh:mm:ss", [33]],
  // These are a date in one region and a time in another, and the value tells which.
  ["[<1]hh:mm:ss;yyyy-mm-dd", [34, 35, 52, 53, 56]],
  [THAI, Array.from({ length: 23 }, (_, index) => 59 + index)],
];

/** The number formats that a workbook may use by their ids, without defining them. */
export const BUILT_IN_FORMATS: Readonly<Record<number, string>> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  5: '"$"#,##0_);("$"#,##0)',
  6: '"$"#,##0_);[Red]("$"#,##0)',
  7: '"$"#,##0.00_);("$"#,##0.00)',
  8: '"$"#,##0.00_);[Red]("$"#,##0.00)',
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  12: "# ?/?",
  13: "# ??/??",
  14: "m/d/yy",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  22: "m/d/yy h:mm",
  23: "h:mm:ss",
  24: "h:mm:ss",
  25: "h:mm:ss",
  26: "m/d/yy",
  37: "#,##0_);(#,##0)",
  38: "#,##0_);[Red](#,##0)",
  39: "#,##0.00_);(#,##0.00)",
  40: "#,##0.00_);[Red](#,##0.00)",
  41: '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)',
  42: '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_);_(@_)',
  43: '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)',
  44: '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)',
  45: "mm:ss",
  46: "[h]:mm:ss",
  47: "mm:ss.0",
  48: "##0.0E+0",
  49: "@",
  55: "yyyy/mm/dd",
  ...Object.fromEntries(ASIAN.flatMap(([code, ids]) => ids.map((id) => [id, code]))),
};
