# The build itself is meson's; these are the everyday commands.
PYTHON = build/venv/bin/python
export RFLOW_LIBRARY = $(CURDIR)/build/lib/librflow.so

.PHONY: run test bench build configure clean

run: configure
	ninja -C build examples/dfg
	build/examples/dfg build/dfg.svg

test: configure
	scripts/setup.sh test
	ninja -C build
	$(PYTHON) scripts/run_tests.py build

bench: build
	scripts/setup.sh test
	$(PYTHON) bench/run.py
	$(PYTHON) bench/devices.py

build: configure
	ninja -C build

configure:
	scripts/setup.sh build
	test -f build/build.ninja || meson setup build -Ddevelopment=true

clean:
	rm -rf build
