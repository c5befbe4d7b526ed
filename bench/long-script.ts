/** Ten lines for each procedure. */
export function longScript(lines) {
  const procedure = (_, at) => `dim count${at}, text${at}(16)
procedure step${at}(value)
  if value > ${at} && count${at} < 9 then
    count${at} = count${at} + value * 3
    text${at}(0:5) = "hello"
  else
    call endpoint_send(0, 5, text${at}(0:5))
  end if
  # A remark.
end`;
  return Array.from({ length: lines / 10 }, procedure).join("\n");
}
