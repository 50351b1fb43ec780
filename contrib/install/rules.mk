# Installing, uninstalling and packaging.

PREFIX ?= /usr/local
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX:/=)),,$(PREFIX:/=))/etc
MANIFEST := BUILD='$(BUILD)' PREFIX='$(PREFIX)' SYSCONFDIR='$(SYSCONFDIR)' DESTDIR='$(DESTDIR)' \
	contrib/install/manifest

.PHONY: install uninstall deb install-check

install: all ## install under PREFIX (/usr/local), and DESTDIR if set
	@$(MANIFEST) install

uninstall: ## remove what was installed, but not state or a changed configuration
	@$(MANIFEST) uninstall

deb: ## build a Debian package into build/
	@contrib/need-packages build deb
	@contrib/debian/build '$(BUILD)' $(JOBS)

install-check: all deb ## run the switch from the package, and from an install whose clone is gone
	@contrib/need-packages run test
	CELLGATE_BUILD=$(abspath $(BUILD)) $(PYTHON) -B -m pytest tests/system/slow_install.py
