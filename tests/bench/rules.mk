# The benchmark. BENCH names the parts to run; by default, all.

BENCH_TOOLS := $(patsubst tests/bench/%.c,$(BUILD)/bench/%,$(wildcard tests/bench/*.c))

.PHONY: bench

bench: ## measure speed and scale, each figure beside its yardstick
	@contrib/need-packages build run test bench
	@$(SUBMAKE) all $(BENCH_TOOLS)
	@CELLGATE_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests/system $(PYTHON) -B tests/bench/bench.py $(BENCH)

$(BENCH_TOOLS): $(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/lib/libcommon.a
	$(call link,$(LIBS_agentx))
