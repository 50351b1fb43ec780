-- Dissects GSMP 1.1 (RFC 1987), GSMP 2.0 (RFC 2297) and the CPlane dialect, over TCP, Ethernet
-- and AAL5. The tables of names, fields, layouts and messages come first. The code only reads them.

local gsmp = Proto("gsmp", "General Switch Management Protocol")

local ETHERTYPE, TCP_PORT = 0x880c, 6068
local LARGEST_MESSAGE, ETHERNET_MINIMUM, INSTANCES_SIZE = 1500, 46, 8
local ADJACENCY, REPORT_STATE, ALL_PORTS = 10, 52, 66
local SUCCESS, FAILURE, MORE = 3, 4, 5

---- Names

local TYPES = {
  [10] = "Adjacency",
  [16] = "Add Branch",
  [17] = "Delete Branches",
  [18] = "Delete Tree",
  [19] = "Verify Tree",
  [20] = "Delete All",
  [22] = "Move Branch",
  [26] = "Add Path Branch",
  [27] = "Move Path Branch",
  [32] = "Port Management",
  [33] = "Label Range",
  [48] = "Connection Activity",
  [49] = "Port Statistics",
  [50] = "Connection Statistics",
  [51] = "QoS Class Statistics",
  [52] = "Report Connection State",
  [64] = "Switch Configuration",
  [65] = "Port Configuration",
  [66] = "All Ports Configuration",
  [80] = "Port Up",
  [81] = "Port Down",
  [82] = "Invalid VPI/VCI",
  [83] = "New Port",
  [84] = "Dead Port",
  [96] = "QoS Configuration",
  [97] = "Scheduler Establishment",
  [98] = "QoS Class Establishment",
  [99] = "QoS Release",
  [100] = "QoS Connection Management",
  [101] = "QoS Path Connection Management",
}
local RESULTS = { [0] = "Unused", "NoSuccessAck", "AckAll", "Success", "Failure", "More" }
local ADJACENCY_CODES = { "SYN", "SYNACK", "ACK", "RSTACK" }
local FUNCTIONS = {
  "Bring Up", "Take Down", "Internal Loopback", "External Loopback", "Bothway Loopback",
  "Reset Input Port", "Reset Event Flags", "Set Transmit Cell Rate",
}
local STATUSES = {
  "Available", "Unavailable", "Internal Loopback", "External Loopback", "Bothway Loopback",
}
local FAILURES = {
  [0] = "None",
  [1] = "Unspecified reason",
  [2] = "Invalid request message",
  [3] = "Request not implemented",
  [4] = "Invalid port session number",
  [5] = "Port does not exist",
  [6] = "Port is down",
  [7] = "Label out of range, or wrong partition",
  [8] = "Connection does not exist",
  [9] = "Branch does not exist",
  [10] = "Output port already has a branch of this connection",
  [11] = "Too many point-to-multipoint connections",
  [12] = "Too many branches",
  [13] = "Cannot assign that label to the branch",
  [14] = "General multipoint problem",
  [15] = "Out of resources",
  [16] = "Failure specific to the message type",
  [17] = "Branches cannot have different labels",
  [18] = "Invalid input VPI",
  [19] = "Invalid input VCI",
  [20] = "Invalid output VPI",
  [21] = "Invalid output VCI",
  [22] = "Invalid class of service",
  [23] = "Insufficient resources for QoS profile",
  [24] = "Input port does not switch paths",
  [25] = "Point-to-multipoint paths not supported",
  [26] = "Path branch on a channel connection",
  [27] = "Channel branch on a path connection",
  [28] = "Bidirectional connections must be point-to-point",
  [29] = "Cannot support requested VPI range",
  [30] = "Cannot support requested VCI range",
  [31] = "Transmit cell rate cannot be changed",
  [32] = "Transmit cell rate out of range",
  [128] = "Waiting room has no weighted scheduling",
  [129] = "Waiting room cannot weight a QoS class",
  [130] = "Waiting room cannot weight a connection",
  [131] = "Scheduler identifier still in use",
  [132] = "QoS class identifier still in use",
  [133] = "Invalid QoS parameter",
  [134] = "Insufficient QoS resources",
  [135] = "All branches must have the same QoS parameters",
}

---- Fields

-- A field's filter name is "gsmp." and its key. Its title is made from the key, with these words
-- spelt specially.
local SPELLINGS = {
  ["in"] = "Input", out = "Output", id = "Identifier", vpi = "VPI", vci = "VCI", vpis = "VPIs",
  vcis = "VCIs", vc = "VC", vp = "VP", qos = "QoS", hec = "HEC", pdu = "PDU", of = "of", to = "to",
}

local VALUE_NAMES = {
  type = TYPES,
  result = RESULTS,
  code = FAILURES,
  error = FAILURES,
  adjacency_code = ADJACENCY_CODES,
  ["function"] = FUNCTIONS,
  port_status = STATUSES,
  line_status = { "Up", "Down", "Test" },
  regulator = { "None", "Policing", "Shaping" },
  partition_type = { [0] = "No partition", "The one named" },
  partition_flag = { [0] = "Unused", "Clear connections", "Keep connections" },
  qos_model = { [0] = "Priority", "QoS profile", "Service specification", "Scheduler identifier" },
  direction = { [0] = "Arriving", "Leaving", "Both" },
  class_location = { [0] = "None", "Output port", "Input port", "Central" },
}

local declared = {}

local function title_of(key)
  return (key:gsub("[^_.]+", function(word)
    return SPELLINGS[word] or word:gsub("^.", string.upper)
  end):gsub("[_.]", " "))
end

local function new_field(key, width, size, mask)
  local name, title = "gsmp." .. key, title_of(key)
  if width == 1 then
    return ProtoField.bool(name, title, 8, { "Set", "Not set" }, mask)
  elseif width == 48 then
    return ProtoField.ether(name, title)
  end
  return ProtoField["uint" .. 8 * size](name, title, base.DEC, VALUE_NAMES[key], mask)
end

-- The field of `width` bits that begins `lead` bits into a byte. One key may have several shapes.
local function field_of(key, width, lead)
  local size = math.ceil((lead + width) / 8)
  local trail = 8 * size - lead - width
  local shape = table.concat({ key, width, lead }, " ")
  local mask = lead + trail > 0 and math.floor((2 ^ width - 1) * 2 ^ trail) or nil
  declared[shape] = declared[shape] or new_field(key, width, size, mask)
  return declared[shape], size
end

---- Layouts
--
-- A layout is a function of a reader and a tree. A reader holds `tvb`, the offset `at`, the `limit`
-- of the message, whether it fell `short`, and each field's `first` and `last` value.

local function take(reader, size)
  if reader.at + size > reader.limit then
    reader.short = true
  else
    reader.at = reader.at + size
  end
  return not reader.short
end

-- A row of a diagram, as KEY:BITS words. A bare KEY is a flag, and the key x is unused space.
local function row(text)
  local items, bits = {}, 0
  for key, digits in text:gmatch("([%w_.]+):?(%d*)") do
    local width = tonumber(digits) or 1
    if key ~= "x" then
      local field, size = field_of(key, width, bits % 8)
      items[#items + 1] = { key = key, field = field, offset = math.floor(bits / 8), size = size,
                            lead = bits % 8, width = width }
    end
    bits = bits + width
  end
  assert(bits % 8 == 0, "a row must be whole bytes: " .. text)
  return function(reader, tree)
    local start = reader.at
    for _, item in ipairs(items) do
      if start + item.offset + item.size > reader.limit then break end
      local range = reader.tvb(start + item.offset, item.size)
      tree:add(item.field, range)
      if item.width <= 32 then
        reader.last[item.key] = range:bitfield(item.lead, item.width)
        reader.first[item.key] = reader.first[item.key] or reader.last[item.key]
      end
    end
    take(reader, math.floor(bits / 8))
  end
end

-- Rows and other layouts, one after another.
local function layout(...)
  local parts = { ... }
  for i, part in ipairs(parts) do
    parts[i] = type(part) == "string" and row(part) or part
  end
  return function(reader, tree)
    for _, part in ipairs(parts) do
      if reader.short then return end
      part(reader, tree)
    end
  end
end

-- Records under subtrees of their own, while more(reader, the number read so far) holds.
local function records(title, more, ...)
  local record = layout(...)
  return function(reader, tree)
    local count = 0
    while not reader.short and more(reader, count) do
      local start = reader.at
      count = count + 1
      local subtree = tree:add(reader.tvb(start, 0), title .. " " .. count)
      record(reader, subtree)
      subtree:set_len(reader.at - start)
    end
  end
end

local function counted(key)
  return function(reader, count) return count < reader.last[key] end
end

-- For a count of the records in all the messages of a response.
local function at_most(key)
  return function(reader, count) return count < reader.last[key] and reader.at < reader.limit end
end

-- RFC 2297 section 6.3: a run of records ends at a flag, or goes on in the next message.
local function until_flag(key, value)
  return function(reader, count)
    return count == 0 or (reader.last[key] ~= value and reader.at < reader.limit)
  end
end

-- RFC 2297 section 7.3: a port record may be longer than the fields that are known.
local function skip_beyond(known)
  return function(reader) take(reader, math.max(reader.last.port_record_length - known, 0)) end
end

local function pad_after_vp_ranges(reader)
  take(reader, reader.last.vp_ranges % 2 == 0 and 2 or 0)
end

local function labelled(side, flags)
  return ("%s_port:32 %s %s_vpi:12 %s_vci:16"):format(side, flags or "x:4", side, side)
end

local HEADER = layout("version:8 type:8 result:8 code:8 transaction_id:32")
local CPLANE_HEADER = layout("version:8 type:8 result:8 code:8 partition_id:8 transaction_id:24",
  "first_pdu pdu_number:15 length:16")
local INSTANCES = layout("sender_instance:32 receiver_instance:32")
local NAMES = layout("sender_name:48 receiver_name:48 sender_port:32 receiver_port:32")
local ADJACENCY_2 = layout("version:8 type:8 timer:8 master adjacency_code:7", NAMES)

local SESSION = "session_number:32"
local PORT = layout("port:32")
local PORT_SESSION = layout(PORT, SESSION)
local LABEL = "x:4 vpi:12 vci:16"
local INPUT, OUTPUT = labelled("in"), labelled("out")
local FLAGGED_INPUT = labelled("in", "multicast qos_profile bidirectional congestion_indication")
local MOVE = layout(labelled("old_out"), OUTPUT)
local EVENT_FLAGS =
  "flag.port_up flag.port_down flag.invalid_label flag.new_port flag.dead_port x:3"
local MANAGEMENT = layout(PORT_SESSION, "event_sequence:32", EVENT_FLAGS, "duration:8 function:16")
local EVENT = layout(PORT_SESSION, "event_sequence:32", LABEL)
local COUNTERS = layout("in_cells:64 in_frames:64 in_cell_discards:64 in_frame_discards:64",
  "hec_errors:64 invalid_labels:64",
  "out_cells:64 out_frames:64 out_cell_discards:64 out_frame_discards:64")
local ACTIVITY = layout("records:16 x:16", records("Activity Record", counted("records"),
  labelled("in", "valid_record counter activity x"), "traffic_count:64"))
local BRANCH_RECORDS = records("Branch Record", until_flag("last_branch", 1),
  labelled("out", "last_branch x:3"))
local PORT_STATUS = "port_status:8 port_type:8 line_status:8 priorities:8"
local PORT_TAIL = layout("receive_cell_rate:32 transmit_cell_rate:32", PORT_STATUS,
  "physical_slot:16 physical_port:16")
local QOS_PARAMETERS = layout("increment_1:32 limit_1:32 increment_2:32 limit_2:32",
  "x:24 policer.all_cells policer.tagging x:6", "regulator_increment:32 regulator_limit:32")
local REGULATOR = "regulator:8 excess.tagging excess.discard excess.differentiated x:5 weight:16"

local CONNECTION_1 = layout(SESSION, INPUT, OUTPUT, "branches:16 x:8 priority:8")
local STATISTICS_1 = layout(PORT, LABEL)
local PORT_RECORD_1 = layout(PORT_SESSION, "x:4 min_vpi:12 x:4 max_vpi:12 min_vci:16 max_vci:16",
  "cell_rate:32", PORT_STATUS)

local CONNECTION_2 = layout(SESSION, FLAGGED_INPUT, OUTPUT, "branches:16 class_of_service:16")
local MOVE_2 = layout(SESSION, FLAGGED_INPUT, MOVE, "branches:16 class_of_service:16")
local STATISTICS_2 = layout(PORT, LABEL, "qos_class_id:32")
local REPORT_REQUEST = layout(labelled("in", "all_connections whole_vpi x:2"))
local PORT_RECORD_2 = layout(PORT_SESSION,
  "can.switch_paths can.label_branches can.logical_multicast can.label_range min_vpi:12",
  "can.qos x:3 max_vpi:12 min_vci:16 max_vci:16", PORT_TAIL)
local QOS_CONNECTION = layout(SESSION, FLAGGED_INPUT, OUTPUT,
  "branches:16 scheduler_id:16 qos_class_id:32", REGULATOR,
  "selective_discard all_branches x:14 excess_scheduler_id:16", QOS_PARAMETERS)

local function cplane_connection(flags, outputs)
  return layout(SESSION, flags .. " label_length:16", INPUT, outputs, "service_selector:32")
end

local CONNECTION_C = cplane_connection("qos_model:2 multicast bidirectional x:12", OUTPUT)
local MOVE_C = cplane_connection("qos_model:2 x:14", MOVE)
local STATISTICS_C = layout("x:16 label_length:16", PORT, LABEL)
local CLASS_STATISTICS_C = layout("x:16 label_length:16", PORT, "qos_class_id:32")
local RANGE_FLAGS = "multipoint_to_point point_to_multipoint x:14"
local PORT_RECORD_C = layout(PORT_SESSION, "event_sequence:32", EVENT_FLAGS, "x:24",
  "can.logical_multicast can.label_range can.qos x:13 vc_ranges:16",
  records("VC Range", counted("vc_ranges"), RANGE_FLAGS,
    "in_min_vpi:8 in_max_vpi:8 in_min_vci:16 in_max_vci:16",
    "out_min_vpi:8 out_max_vpi:8 out_min_vci:16 out_max_vci:16 x:16"),
  "vp_ranges:16",
  records("VP Range", counted("vp_ranges"), RANGE_FLAGS,
    "in_min_vpi:8 in_max_vpi:8 out_min_vpi:8 out_max_vpi:8"),
  pad_after_vp_ranges, PORT_TAIL)

local function all_ports(...)
  return layout("records:16 port_record_length:16", records("Port Record", at_most("records"), ...))
end

local function statistics(request)
  return { request, layout(request, COUNTERS) }
end

---- Messages
--
-- Each dialect has the layout of a request, which a failure repeats, and then that of a success if
-- it differs. Version 1.1 has only those given. CPlane falls back on 2.0.

local EVENTS = { v1 = { EVENT }, v2 = { EVENT } }

local MESSAGES = {
  [10] = { v1 = { layout("version:8 type:8 x:8 adjacency_code:8", NAMES, INSTANCES) },
    v2 = { layout(ADJACENCY_2, INSTANCES) },
    cplane = { layout(ADJACENCY_2, "partition_type:4 partition_flag:4 sender_instance:24",
      "partition_id:8 receiver_instance:24") } },
  [16] = { v1 = { CONNECTION_1 }, v2 = { CONNECTION_2 }, cplane = { CONNECTION_C } },
  [17] = { v1 = { CONNECTION_1 },
    v2 = { layout("x:16 elements:16", records("Delete Branch Element", counted("elements"),
      SESSION, labelled("in", "error:4"), OUTPUT)) } },
  [18] = { v1 = { CONNECTION_1 }, v2 = { CONNECTION_2 }, cplane = { CONNECTION_C } },
  [19] = { v1 = { CONNECTION_1 } },
  [20] = { v1 = { CONNECTION_1 }, v2 = { CONNECTION_2 },
    cplane = { cplane_connection("x:14 direction:2", OUTPUT) } },
  [22] = { v1 = { layout(SESSION, INPUT, MOVE, "x:24 priority:8") },
    v2 = { MOVE_2 }, cplane = { MOVE_C } },
  [26] = { path = true, v2 = { CONNECTION_2 }, cplane = { CONNECTION_C } },
  [27] = { path = true, v2 = { MOVE_2 }, cplane = { MOVE_C } },
  [32] = { v1 = { MANAGEMENT },
    v2 = { layout(MANAGEMENT, "transmit_cell_rate:32") } },
  [33] = { v2 = { layout(PORT_SESSION, "query vpis_only x:2 min_vpi:12 x:4 max_vpi:12",
      "min_vci:16 max_vci:16 remaining_vpis:16 remaining_vcis:16") } },
  [48] = { v1 = { ACTIVITY }, v2 = { ACTIVITY },
    cplane = { layout("records:16 x:16", records("Activity Record", counted("records"),
      "valid_record counter activity in_count_valid out_count_valid x:11 label_length:16",
      INPUT, "in_count:64 out_count:64")) } },
  [49] = { v1 = statistics(STATISTICS_1), v2 = statistics(STATISTICS_2),
    cplane = statistics(STATISTICS_C) },
  [50] = { v1 = statistics(STATISTICS_1), v2 = statistics(STATISTICS_2),
    cplane = statistics(STATISTICS_C) },
  [51] = { v2 = statistics(STATISTICS_2),
    cplane = statistics(CLASS_STATISTICS_C) },
  [52] = { v2 = { REPORT_REQUEST, layout("in_port:32 sequence_number:32",
      records("Connection Record", until_flag("more", 0),
        "all_connections whole_vpi path more in_vpi:12 in_vci:16", BRANCH_RECORDS)) },
    cplane = { REPORT_REQUEST, layout("x:15 multipoint_to_point records:16",
      "root_port:32 label_length:16 x:4 root_vpi:12 root_vci:16 x:16",
      records("Connection Record", at_most("records"),
        "all_connections whole_vpi path more x:4 in_vpi:8 in_vci:16", BRANCH_RECORDS)) } },
  [64] = { v1 = { PORT, layout("firmware_version:16 x:16 switch_type:16 switch_name:48") },
    v2 = { PORT, layout("firmware_version:16 window_size:16 switch_type:16 switch_name:48") } },
  [65] = { v1 = { PORT, PORT_RECORD_1 }, v2 = { PORT, PORT_RECORD_2 },
    cplane = { PORT, PORT_RECORD_C } },
  [66] = { v1 = { PORT, all_ports(PORT_RECORD_1, skip_beyond(24)) },
    v2 = { PORT, all_ports(PORT_RECORD_2, skip_beyond(32)) },
    cplane = { PORT, all_ports(PORT_RECORD_C) } },
  [80] = EVENTS, [81] = EVENTS, [82] = EVENTS, [83] = EVENTS, [84] = EVENTS,
  [96] = { v2 = { PORT, layout(PORT_SESSION,
      "can.weight_connections can.weight_classes can.share_waiting_room global_max_classes " ..
      "can.packet_discard can.frame_scheduling can.vc_merging shared_buffer identical_ports x:7",
      "can.police_connections can.police_classes class_location:2 can.police can.shape " ..
      "can.shape_highest_priority same_qos_on_all_branches x:8",
      "can.policer.discard can.policer.tagging can.policer.differentiated " ..
      "can.shaper.tagging can.shaper.differentiated x:27",
      "hi_sharing:8 lo_sharing:8 max_classes:16 default_size:32 default_discard_threshold:32",
      "max_buffer:32 max_shaper_buffer:32 scaling_factor:32") } },
  [97] = { v2 = { layout(PORT_SESSION, "scheduler_id:16 weight:16 x:16",
      "packet_discard frame_scheduling vc_merging weighted_scheduling x:4 priority:8",
      "waiting_room_size:32 discard_threshold:32") } },
  [98] = { v2 = { layout(PORT_SESSION, "qos_class_id:32", REGULATOR,
      "scheduler_id:16 excess_scheduler_id:16 out_port:32", QOS_PARAMETERS) } },
  [99] = { v2 = { layout(PORT_SESSION, "x:16 scheduler_id:16 qos_class_id:32") } },
  [100] = { v2 = { QOS_CONNECTION } },
  [101] = { path = true, v2 = { QOS_CONNECTION } },
}

---- One message

local DIALECT_NAMES = { v1 = "1.1", v2 = "2.0", cplane = "cplane" }
local PREFERRED = { [2] = "v2", [3] = "cplane" }

gsmp.prefs.dialect = Pref.enum("Dialect of version 2", 1,
  "The CPlane dialect also calls itself version 2",
  { { 1, "guess", 1 }, { 2, "2.0", 2 }, { 3, "cplane", 3 } }, false)

local experts = {
  short = ProtoExpert.new("gsmp.too_short", "The message is shorter than its type needs",
    expert.group.MALFORMED, expert.severity.ERROR),
  length = ProtoExpert.new("gsmp.wrong_length", "Length is not the size of the message",
    expert.group.MALFORMED, expert.severity.WARN),
  framing = ProtoExpert.new("gsmp.bad_framing", "Not the start of a GSMP message",
    expert.group.MALFORMED, expert.severity.ERROR),
  unknown = ProtoExpert.new("gsmp.unknown", "No such message in this version",
    expert.group.UNDECODED, expert.severity.WARN),
  failure = ProtoExpert.new("gsmp.failure", "The request failed",
    expert.group.RESPONSE_CODE, expert.severity.NOTE),
}
local fields = {
  dialect = ProtoField.string("gsmp.dialect", "Dialect"),
  extra = ProtoField.bytes("gsmp.extra", "Additional Data"),
  frame_type = ProtoField.uint16("gsmp.frame_type", "Frame Type", base.HEX),
  frame_length = ProtoField.uint16("gsmp.frame_length", "Frame Length"),
}

-- CPlane's PType and PFlag lie in the top byte of what 2.0 calls the Sender Instance.
local CPLANE_FLAGS = { [0x01] = true, [0x02] = true, [0x10] = true, [0x11] = true, [0x12] = true }

local function looks_like_cplane(tvb)
  if tvb:len() < 12 then return false end
  local kind, number, length = tvb(1, 1):uint(), tvb(8, 2):uint(), tvb(10, 2):uint()
  if kind == ADJACENCY then
    return tvb:len() > 24 and CPLANE_FLAGS[tvb(24, 1):uint()]
  elseif number == 0x8001 then
    return length <= LARGEST_MESSAGE
  end
  local spare = tvb:len() - length
  return (kind == REPORT_STATE or kind == ALL_PORTS) and number > 0 and
    (spare == 0 or spare == INSTANCES_SIZE)
end

local function dialect_of(tvb)
  local version = tvb(0, 1):uint()
  if version ~= 2 then return version == 1 and "v1" or nil end
  return PREFERRED[gsmp.prefs.dialect] or looks_like_cplane(tvb) and "cplane" or "v2"
end

local function is_success(values)
  return values.result == SUCCESS or values.result == MORE
end

local function read_message(reader, tree, dialect)
  local kind = reader.tvb(1, 1):uint()
  local message = MESSAGES[kind] or {}
  local layouts = message[dialect] or dialect == "cplane" and message.v2
  local header = dialect == "cplane" and CPLANE_HEADER or HEADER
  if kind ~= ADJACENCY or not layouts then header(reader, tree) end
  if not layouts then
    tree:add_proto_expert_info(experts.unknown)
  elseif not reader.short then
    local body = is_success(reader.first) and layouts[2] or layouts[1]
    body(reader, tree)
  end
  if reader.short then tree:add_proto_expert_info(experts.short) end
  return layouts
end

local function label_text(values, side, path)
  local port, vpi, vci = values[side .. "port"], values[side .. "vpi"], values[side .. "vci"]
  if not port or port == 0 then return nil end
  if not vci or vpi + vci == 0 and not path then return "port " .. port end
  return table.concat({ port, vpi, not path and vci or nil }, "/")
end

-- As in "Add Branch 1/0/100 -> 2/0/200: Success".
local function summary(values)
  if values.type == ADJACENCY then return ADJACENCY_CODES[values.adjacency_code] or "Adjacency" end
  local message = MESSAGES[values.type] or {}
  local text = FUNCTIONS[values["function"]] or TYPES[values.type] or "Unknown message"
  if not (values.records or values.sequence_number) then
    local subject = label_text(values, "in_", message.path) or label_text(values, "")
    local output = values.in_port and label_text(values, "out_", message.path)
    text = text .. (subject and " " .. subject or "") .. (output and " -> " .. output or "")
  end
  if values.result == FAILURE then
    return text .. ": " .. (FAILURES[values.code] or "Failure")
  end
  return is_success(values) and text .. ": " .. RESULTS[values.result] or text
end

local function announce(pinfo, tree, text)
  local first = tostring(pinfo.private.gsmp_frame) ~= tostring(pinfo.number)
  pinfo.private.gsmp_frame = pinfo.number
  pinfo.cols.protocol = "GSMP"
  if first then pinfo.cols.info:clear() end
  pinfo.cols.info:append(first and text or ", " .. text)
  pinfo.cols.info:fence()
  tree:append_text(", " .. text)
end

-- Dissects the message in the first `limit` bytes, and returns where it ends. Unless that is
-- `exact`, only its own type and counts can tell.
local function dissect_message(tvb, pinfo, tree, limit, exact)
  local reader = { tvb = tvb, at = 0, limit = limit, first = {}, last = {} }
  if limit < 2 then
    tree:add_proto_expert_info(experts.short)
    return limit
  end
  local dialect = dialect_of(tvb)
  if dialect then tree:add(fields.dialect, DIALECT_NAMES[dialect]):set_generated() end
  local known = read_message(reader, tree, dialect)
  local size = (exact or reader.short or not known) and limit or reader.at
  if size > reader.at and not reader.short then
    tree:add(fields.extra, tvb(reader.at, size - reader.at))
  end
  if (reader.first.length or size) ~= size then tree:add_proto_expert_info(experts.length) end
  if reader.first.result == FAILURE then tree:add_proto_expert_info(experts.failure) end
  announce(pinfo, tree, summary(reader.first))
  return size
end

---- Encapsulations

local llc_type = Field.new("llc.type")

-- RFC 2297 section 2.2: the instance numbers follow the message, and padding follows them.
local function dissect_ethernet(tvb, pinfo, tree)
  local size = tvb:len()
  if size < 2 + INSTANCES_SIZE or tvb(1, 1):uint() == ADJACENCY then
    return dissect_message(tvb, pinfo, tree, size, false)
  end
  local at = dissect_message(tvb, pinfo, tree, size - INSTANCES_SIZE, size > ETHERNET_MINIMUM)
  INSTANCES({ tvb = tvb, at = at, limit = size, first = {}, last = {} }, tree)
  return at + INSTANCES_SIZE
end

-- ANCP descends from GSMP 3, and has the same port and framing.
local ancp = DissectorTable.get("tcp.port"):get_dissector(TCP_PORT)

local function dissect_tcp_frame(tvb, pinfo, root)
  local size = tvb:len() - 4
  if ancp and size > 0 and tvb(4, 1):uint() > 2 then return ancp:call(tvb, pinfo, root) end
  local tree = root:add(gsmp, tvb())
  tree:add(fields.frame_type, tvb(0, 2))
  tree:add(fields.frame_length, tvb(2, 2))
  dissect_message(tvb(4, size):tvb(), pinfo, tree, size, true)
end

-- RFC 3293 section 4: a type and a length stand before each message.
local function dissect_tcp(tvb, pinfo, root)
  local at = 0
  while at < tvb:len() do
    local left = tvb:len() - at
    if left >= 2 and tvb(at, 2):uint() ~= ETHERTYPE then
      root:add(gsmp, tvb(at)):add_proto_expert_info(experts.framing)
      break
    end
    local size = 4 + (left >= 4 and tvb(at + 2, 2):uint() or 0)
    if size > left then
      pinfo.desegment_offset = at
      pinfo.desegment_len = left < 4 and DESEGMENT_ONE_MORE_SEGMENT or size - left
      break
    end
    dissect_tcp_frame(tvb(at, size):tvb(), pinfo, root)
    at = at + size
  end
  return tvb:len()
end

function gsmp.dissector(tvb, pinfo, root)
  if pinfo.match_uint ~= ETHERTYPE then return dissect_tcp(tvb, pinfo, root) end
  local tree = root:add(gsmp, tvb())
  if llc_type() then return dissect_message(tvb, pinfo, tree, tvb:len(), true) end
  return dissect_ethernet(tvb, pinfo, tree)
end

-- Claims a TCP connection on any port once a segment begins with a GSMP message.
local function recognise_tcp(tvb, pinfo, root)
  if tvb:len() < 6 or tvb(0, 2):uint() ~= ETHERTYPE or tvb(2, 2):uint() > LARGEST_MESSAGE or
    not dialect_of(tvb(4):tvb()) or not MESSAGES[tvb(5, 1):uint()] then
    return false
  end
  pinfo.conversation = gsmp
  dissect_tcp(tvb, pinfo, root)
  return true
end

for shape, field in pairs(declared) do fields[shape] = field end
gsmp.fields = fields
gsmp.experts = experts
gsmp:register_heuristic("tcp", recognise_tcp)
DissectorTable.get("tcp.port"):add(TCP_PORT, gsmp)
DissectorTable.get("ethertype"):add(ETHERTYPE, gsmp)
