import type { Field } from "../protocol/field.ts";
import { explainResult, RESULT } from "../protocol/results.ts";
import { SHAPES, type Shape } from "../protocol/shape.ts";

const FIELD_TYPES: Record<Field["wire"], string> = {
  uint8: "uint8",
  int8: "int8",
  uint16: "uint16",
  int16: "int16",
  uint32: "uint32",
  int32: "int32",
  hw_addr: "ether",
  ipv4: "ipv4",
  uint8array: "bytes",
  uint16array: "bytes",
};

/** The same rules as the framer's. */
const ENGINE = `
local direction = Field.new("frame.packet_flags_direction")

local function fits(shape, buffer)
  if not shape.array then return buffer:len() == shape.size or buffer:len() == shape.old_size end
  local prefix = shape.slots[#shape.slots]
  return buffer:len() >= shape.size and buffer(prefix.offset, prefix.size):le_uint() == buffer:len() - shape.size
end

local function shape_of(buffer, from_host)
  if buffer:len() < 4 then return nil end
  local first = buffer(0, 1):uint()
  if 4 + (first % 8) * 256 + buffer(1, 1):uint() ~= buffer:len() then return nil end
  local kinds = from_host and { [0x08] = "command" } or { [0x08] = "response", [0x88] = "event" }
  local key = string.format("%s %d %d", kinds[first - first % 8] or "", buffer(2, 1):uint(), buffer(3, 1):uint())
  for _, shape in ipairs(shapes[key] or {}) do
    if fits(shape, buffer) then return shape end
  end
end

function wgm.dissector(buffer, info, root)
  local flag = direction()
  local from_host = flag ~= nil and flag.value == 2
  local shape = shape_of(buffer, from_host)
  local tree = root:add(wgm, buffer())
  info.cols.protocol = "BGAPI"
  info.cols.src = from_host and "host" or "module"
  info.cols.dst = from_host and "module" or "host"
  info.cols.info = shape and (shape.kind .. " " .. shape.name) or (buffer:len() .. " bytes skipped")
  tree:add(kind_field, shape and shape.kind or "junk")
  if not shape then return end
  tree:add(name_field, buffer(0, 4), shape.name):append_text(" (" .. shape.help .. ")")
  for _, slot in ipairs(shape.slots) do
    if slot.array then
      if buffer:len() > shape.size then
        local item = tree:add(slot.field, buffer(shape.size))
        if slot.text then item:append_text(string.format(" %q", buffer(shape.size):string(ENC_UTF_8))) end
      end
    elseif slot.offset < buffer:len() then
      if slot.address then tree:add(slot.field, buffer(slot.offset, slot.size))
      else tree:add_le(slot.field, buffer(slot.offset, slot.size)) end
    end
  end
end

DissectorTable.get("wtap_encap"):add((wtap_encaps or wtap).USER0, wgm)
`;

function luaNames(entries: readonly (readonly [name: string, value: number])[]): string {
  return `{ ${entries.map(([name, value]) => `[${value}] = "${name}"`).join(", ")} }`;
}

function luaField(filter: string, label: string, { wire, form, names }: Field): string {
  const display =
    form === "result"
      ? ", base.HEX, results"
      : form === "hex"
        ? ", base.HEX"
        : names
          ? `, base.DEC, ${luaNames(Object.entries(names))}`
          : "";
  return `field(ProtoField.${FIELD_TYPES[wire]}("${filter}", "${label}"${display}))`;
}

function luaShape({ kind, name, classId, id, help, slots, array, size, oldSize }: Shape): string {
  const lines = slots.map((slot) => {
    const traits = [
      slot === array && "array",
      slot.field.form === "text" && !slot.field.secret && "text",
      slot.field.form === "address" && "address",
    ];
    const flags = traits
      .filter(Boolean)
      .map((trait) => `, ${trait} = true`)
      .join("");
    return `  { offset = ${slot.offset}, size = ${slot.size}${flags}, field = ${luaField(`wgm.${kind}.${name}.${slot.name}`, slot.name, slot.field)} },\n`;
  });
  const head = `kind = "${kind}", name = "${name}", size = ${size}, old_size = ${oldSize}, array = ${array !== undefined}, help = ${JSON.stringify(help)}`;
  return `declare("${kind} ${classId} ${id}", { ${head}, slots = {\n${lines.join("")}} })`;
}

/** A Wireshark dissector for our captures, made from the protocol tables. */
export function luaDissector(): string {
  return `-- BGAPI of the WGM110, for captures saved by WGM Console. Made by "wgm dissector".
local wgm = Proto("wgm", "WGM110 BGAPI")
local fields, shapes = {}, {}
local results = ${luaNames([0, ...Object.values(RESULT)].map((code) => [explainResult(code).name, code]))}

local function field(made)
  fields[#fields + 1] = made
  return made
end

local function declare(key, shape)
  shapes[key] = shapes[key] or {}
  table.insert(shapes[key], shape)
end

local kind_field = field(ProtoField.string("wgm.kind", "Kind"))
local name_field = field(ProtoField.string("wgm.name", "Name"))

${SHAPES.map(luaShape).join("\n")}

wgm.fields = fields
${ENGINE}`;
}
