# Sources are found by their folder, so a new file needs no line here. `make help` lists targets.

BUILD ?= build
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3
# The folder of the standard MIB modules, for the tests that check the subagent against them.
STANDARD_MIBS ?=
JOBS ?= $(shell nproc)

WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla $(WERROR)
STRICT := -Wconversion -Wsign-conversion -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings
BASE_FLAGS := -std=gnu11 -D_GNU_SOURCE -pthread -Icommon -I$(BUILD)/generated
LIBS := -Wl,--as-needed -lzmq -lsqlite3 -ljansson -lncursesw -lm
LIBS_agentx := -lnetsnmpagent -lnetsnmp

# Each program is built from one folder, and may include from there and from common/.
PARTS := fabric gsmp agentx ctl gsmpctl cellhost
folder = $(wildcard daemons/$(1) contrib/$(1))
program = $(BUILD)/bin/$(if $(filter ctl,$(1)),cellgate,$(if $(wildcard daemons/$(1)),cellgate-)$(1))
sources = $(sort $(wildcard $(addsuffix /*.c,$(1)) $(addsuffix /*/*.c,$(1))))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# tests/unit/fabric/test_x.c is a program that links with the fabric, and with the files beside it
# that are not tests. Fuzzers go likewise.
part_of = $(filter $(PARTS),$(word $(if $(filter tests/%,$(1)),3,2),$(subst /, ,$(filter-out common/%,$(1)))))
includes = $(addprefix -I,$(call folder,$(call part_of,$(1))))
helpers = $(foreach f,$(wildcard $(dir $(1))*.c),$(if $(filter test_% fuzz_%,$(notdir $(f))),,$(f)))
archives = $(patsubst %,$(BUILD)/lib/lib%.a,$(call part_of,$(1)) common)

PROGRAMS := $(foreach p,$(PARTS),$(if $(wildcard $(addsuffix /main.c,$(call folder,$(p)))),$(call program,$(p))))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*/test_*.c))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*/fuzz_*.c))
C_FILES := $(shell find common daemons contrib tests -name '*.[ch]' | sort)
SUBMAKE := $(MAKE) --silent -j$(JOBS)

.PHONY: all clean help
.SECONDARY:
.SECONDEXPANSION:
.DELETE_ON_ERROR:

all: $(PROGRAMS) ## build the programs into build/bin

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(if $(V),,@)$(CC) $(BASE_FLAGS) $(call includes,$<) $(WARNINGS) \
		$(if $(filter tests/%,$<),-Wno-unused-parameter,$(STRICT)) $(CPPFLAGS) $(CFLAGS) \
		-MMD -MP -c $< -o $@

$(BUILD)/lib/lib%.a: $$(call objects,$$(filter-out $$(call folder,$$*)/main.c, \
		$$(call sources,$$(or $$(call folder,$$*),$$*))))
	@mkdir -p $(@D) && rm -f $@ && $(AR) crs $@ $^

define link
	@mkdir -p $(@D)
	$(if $(V),,@)$(CC) -pthread $(CFLAGS) $(LDFLAGS) $^ -o $@ $(LIBS) $(1)
endef

define program_rule
$(call program,$(1)): $(call objects,$(call folder,$(1))/main.c) $(BUILD)/lib/lib$(1).a \
		$(BUILD)/lib/libcommon.a
	$$(call link,$(LIBS_$(1)))
endef
$(foreach p,$(PARTS),$(eval $(call program_rule,$(p))))

$(UNIT_TESTS) $(FUZZERS): $(BUILD)/%: $$(call objects,%.c $$(call helpers,$$*)) $$(call archives,$$*)
	$(call link,$(LIBS_$(call part_of,$*)) $(if $(filter tests/fuzz/%,$*),-fsanitize=fuzzer,-lcmocka))

clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | sort | expand -t 14

include $(sort $(wildcard */rules.mk */*/rules.mk))
-include $(patsubst %.c,$(BUILD)/obj/%.d,$(filter %.c,$(C_FILES)))
