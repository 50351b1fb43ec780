-- Puts AAL5 frames together from ATM cells, and hands on those with an LLC header, so that GSMP
-- on a control channel reaches gsmp.lua. The cells may be in UDP datagrams, as Cellgate and
-- Dynamips send them, or in a file from `cellgate capture`.

local cells = Proto("cells", "ATM cells over UDP")

local CELL_SIZE, HEADER_SIZE, PAYLOAD_SIZE, TRAILER_SIZE = 53, 5, 48, 8
local MOST_CELLS = 1366 -- in the longest AAL5 frame
local LLC_SNAP = "\170\170\003"

local PAYLOAD_TYPES = {
  [0] = "User", "User, end of frame", "User, congested", "User, congested, end of frame",
  "Segment OAM", "End-to-end OAM", "Resource management", "Reserved",
}

local header_fields = {
  ProtoField.uint32("cells.vpi", "VPI", base.DEC, nil, 0xfff00000),
  ProtoField.uint32("cells.vci", "VCI", base.DEC, nil, 0x000ffff0),
  ProtoField.uint32("cells.pti", "Payload Type", base.DEC, PAYLOAD_TYPES, 0x0000000e),
  ProtoField.uint32("cells.clp", "Cell Loss Priority", base.DEC, nil, 0x00000001),
}
local hec = ProtoField.uint8("cells.hec", "HEC", base.HEX)
local payload = ProtoField.bytes("cells.payload", "Payload")
local frame_length = ProtoField.uint16("cells.frame_length", "AAL5 Frame Length")
local bad_frame = ProtoExpert.new("cells.bad_frame", "The AAL5 length does not fit the cells",
  expert.group.REASSEMBLE, expert.severity.WARN)

cells.fields = { hec, payload, frame_length, table.unpack(header_fields) }
cells.experts = { bad_frame }

local unfinished -- the payloads so far, by link and channel
local finished -- by the packet and offset of each cell, the PDU that it ends, or false

function cells.init()
  unfinished, finished = {}, {}
end

local function hec_is_right(cell)
  local crc = 0
  for at = 0, 3 do
    crc = bit.bxor(crc, cell:range(at, 1):uint())
    for _ = 1, 8 do crc = bit.bxor(crc * 2, crc >= 0x80 and 0x107 or 0) end
  end
  return cell:range(4, 1):uint() == bit.bxor(crc, 0x55)
end

-- Adds a cell to its channel's frame, and returns the PDU if this cell ends it.
local function collect(channel, pti, content)
  if pti > 3 then return nil end
  local payloads = unfinished[channel] or {}
  payloads[#payloads + 1] = content:raw()
  unfinished[channel] = pti % 2 == 0 and #payloads < MOST_CELLS and payloads or nil
  return pti % 2 == 1 and table.concat(payloads) or nil
end

-- Wireshark dissects a packet many times, and its cells must count only once.
local function reassemble(pinfo, channel, pti, content)
  local place = pinfo.number .. " " .. content:offset()
  if finished[place] == nil then finished[place] = collect(channel, pti, content) or false end
  return finished[place]
end

local function dissect_frame(pdu, pinfo, root, tree)
  local tvb = ByteArray.new(pdu, true):tvb("AAL5 PDU")
  local length = tvb(#pdu - 6, 2)
  local padding = #pdu - TRAILER_SIZE - length:uint()
  tree:add(frame_length, length)
  if padding < 0 or padding >= PAYLOAD_SIZE then
    tree:add_proto_expert_info(bad_frame)
  elseif pdu:sub(1, #LLC_SNAP) == LLC_SNAP then
    Dissector.get("llc"):call(tvb(0, length:uint()):tvb(), pinfo, root)
  end
end

local function dissect_cell(tvb, at, pinfo, root)
  local cell, header = tvb(at, CELL_SIZE), tvb(at, 4)
  local tree = root:add(cells, cell)
  local channel = table.concat({ tostring(pinfo.src), pinfo.src_port, tostring(pinfo.dst),
    pinfo.dst_port, header:bitfield(0, 28) }, " ")
  local pdu = reassemble(pinfo, channel, header:bitfield(28, 3), cell:range(HEADER_SIZE))
  for _, field in ipairs(header_fields) do tree:add(field, header) end
  tree:add(hec, cell:range(4, 1))
  tree:add(payload, cell:range(HEADER_SIZE))
  if pdu then dissect_frame(pdu, pinfo, root, tree) end
end

-- A capture on the sending machine may show several datagrams as one.
function cells.dissector(tvb, pinfo, root)
  if tvb:len() == 0 or tvb:len() % CELL_SIZE ~= 0 then return 0 end
  pinfo.cols.protocol = "ATM"
  pinfo.cols.info = ("Cell on %d/%d"):format(tvb(0, 2):bitfield(0, 12), tvb(1, 3):bitfield(4, 16))
  for at = 0, tvb:len() - CELL_SIZE, CELL_SIZE do dissect_cell(tvb, at, pinfo, root) end
  return tvb:len()
end

cells:register_heuristic("udp", function(tvb, pinfo, root)
  return tvb:len() >= CELL_SIZE and hec_is_right(tvb()) and cells.dissector(tvb, pinfo, root) > 0
end)
DissectorTable.get("udp.port"):add_for_decode_as(cells)

-- Wireshark decodes the header of a captured cell by itself, but shows its payload only as data.
local aal5 = Proto("cells_aal5", "AAL5 frame from captured cells")
local captured = {
  direction = Field.new("atm.channel"), vpi = Field.new("atm.vpi"), vci = Field.new("atm.vci"),
  pti = Field.new("atm.payload_type"), data = Field.new("data.data"),
}

function aal5.dissector(_, pinfo, root)
  local pti, data = captured.pti(), captured.data()
  if not pti or not data or data.len ~= PAYLOAD_SIZE then return end
  local channel = table.concat({ tostring(captured.direction()), captured.vpi().value,
    captured.vci().value }, " ")
  local pdu = reassemble(pinfo, channel, pti.value, data.range)
  if pdu then dissect_frame(pdu, pinfo, root, root:add(aal5, data.range)) end
end

register_postdissector(aal5)
