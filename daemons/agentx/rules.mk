# Debian ships no IETF MIB modules, so the snmp tools take their names from this one.

all: $(BUILD)/mibs/CELLGATE-NAMES

$(BUILD)/mibs/CELLGATE-NAMES: $(BUILD)/bin/cellgate-agentx
	@mkdir -p $(@D)
	@$< --print-names >$@

$(BUILD)/obj/tests/unit/agentx/test_cost.o: $(BUILD)/generated/migrations.inc
