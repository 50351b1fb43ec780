.PHONY: demo

demo: ## install what is missing, then show the switch at work
	@contrib/need-packages build run
	@echo "Building..."
	@$(SUBMAKE) -s all
	@contrib/demo/demo '$(BUILD)'
