# The tests, the sanitizer builds and the linters.

PYTEST_FLAGS ?= -n $(shell expr $(JOBS) + 1)
FUZZ_SECONDS ?= 3
# How far clang-tidy follows each function. Its own default, 225000, takes minutes longer.
ANALYZER_NODES ?= 20000
SANITIZERS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SCRIPTS := $(shell grep -rlE '^.!/(usr/)?bin/(env )?(ba)?sh|^. shellcheck shell' .ci contrib tests)

.PHONY: test unit system sanitize fuzz run-fuzzers lint format

test: ## install what is missing, then run the unit and system tests
	@contrib/need-packages build run test
	@$(SUBMAKE) all $(UNIT_TESTS)
	@$(SUBMAKE) -j1 unit system

unit: $(UNIT_TESTS) ## run the unit tests
	@for test in $^; do \
		$$test >$$test.log 2>&1 || { cat $$test.log; exit 1; }; \
		echo "$$(grep PASSED $$test.log) $${test#$(BUILD)/}"; \
	done

system: all ## run the system tests
	CELLGATE_BUILD=$(abspath $(BUILD)) STANDARD_MIBS=$(abspath $(STANDARD_MIBS)) \
		$(PYTHON) -B -m pytest tests/system $(PYTEST_FLAGS)

sanitize: ## run the unit and system tests under ASan and UBSan
	@$(SUBMAKE) BUILD=$(BUILD)/asan CFLAGS='$(SANITIZERS)' all \
		$(UNIT_TESTS:$(BUILD)/%=$(BUILD)/asan/%)
	@LSAN_OPTIONS='suppressions=$(abspath tests/system/lsan.supp) print_suppressions=0' \
		$(SUBMAKE) BUILD=$(BUILD)/asan CFLAGS='$(SANITIZERS)' -j1 unit system

fuzz: ## run each fuzzer for FUZZ_SECONDS
	@contrib/need-packages build fuzz
	@$(SUBMAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link' \
		run-fuzzers

# Beside fuzz_x.c, fuzz_x.dict holds its keywords and fuzz_x.seeds/ its first inputs.
run-fuzzers: $(FUZZERS:=.run)
$(FUZZERS:=.run): $(BUILD)/%.run: $(BUILD)/%
	@mkdir -p $<.corpus
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$<. \
		$(addprefix -dict=,$(wildcard $*.dict)) $<.corpus $(wildcard $*.seeds) >$<.log 2>&1 \
		|| { tail -n 60 $<.log; exit 1; }
	@echo "$*: $$(tail -n 1 $<.log)"

lint: $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES))) ## run the linters
	clang-format --dry-run --Werror $(C_FILES) >/dev/null
	$(PYTHON) -m flake8 contrib tests
	shellcheck $(SCRIPTS)
.SILENT: lint

$(BUILD)/tidy/%.ok: %.c $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(BASE_FLAGS) $(call includes,$<) \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES) >$@ 2>&1 || { cat $@; exit 1; }

format: ## lay out the C files as the linter wants them
	@clang-format -i $(C_FILES)
