# The long runs of the fault tests, and the fabric under ThreadSanitizer.

SOAK_ROUNDS ?= 100
SOAK_SEED ?= $(shell date +%s)
PYTEST := $(PYTHON) -B -m pytest

# Those that keep both of the fabric's threads busy, or take them through a fault or a stop.
TSAN_TESTS := while_changes_go_on or max_age or max_size or rides_out or never_stored or its_lifetime

.PHONY: soak tsan

soak: all ## kill -9 under load for SOAK_ROUNDS rounds, churn, and fill the switch
	CELLGATE_BUILD=$(abspath $(BUILD)) SOAK_ROUNDS=$(SOAK_ROUNDS) SOAK_SEED=$(SOAK_SEED) \
		$(PYTEST) tests/system/test_faults_processes.py tests/system/test_faults_limits.py

# Only the fabric has threads of its own, so the other programs are the ordinary ones.
tsan: all ## run the fabric under load with ThreadSanitizer
	@$(SUBMAKE) BUILD=$(BUILD)/tsan CFLAGS='-O1 -g -fsanitize=thread' $(BUILD)/tsan/bin/cellgate-fabric
	@ln -sfr $(filter-out %/cellgate-fabric,$(PROGRAMS)) $(BUILD)/tsan/bin
	@ln -sfr $(BUILD)/mibs $(BUILD)/tsan
	CELLGATE_BUILD=$(abspath $(BUILD)/tsan) \
		TSAN_OPTIONS='suppressions=$(abspath tests/system/tsan.supp) atexit_sleep_ms=0' \
		$(PYTEST) tests/system/test_audit*.py tests/system/test_faults_store.py -k '$(TSAN_TESTS)'
