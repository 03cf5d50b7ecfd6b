# make lab     set everything up and open the course's first lesson in JupyterLab
# make test    set everything up, then lint, type-check and test
# make wheels  build a wheel for each platform into dist/

PYTHON ?= python3
VENV := $(CURDIR)/.venv
LINTER := bin/golangci-lint
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
# The flags of the wheel's build, so that the tests and the wheel share one build cache.
# Neither keeps debugging information, and not making it saves a tenth of the time.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -gcflags=all=-dwarf=false
export CGO_ENABLED := 0
export PATH := $(VENV)/bin:$(PATH)

.PHONY: lab course test tools compiled scripts-then-python check-scripts lint test-go test-race test-python wheels clean system-tools

lab: course
	$(VENV)/bin/jupyter lab --ServerApp.root_dir=build/course/notebooks \
		--LabApp.default_url=/lab/tree/01-terms.ipynb $(if $(filter 0,$(shell id -u)),--allow-root) $(LABFLAGS)

course: $(VENV)
	@echo 'Building pcflab and installing JupyterLab; the first time takes a few minutes.'
	$(VENV)/bin/pip install --quiet '.[lab]'
	$(VENV)/bin/pcf lessons build --course -o build/course

test:
	$(MAKE) --no-print-directory -j4 tools
	$(MAKE) --no-print-directory -j2 scripts-then-python lint test-go test-race

# The Python tests build the extension again, so they cannot run beside its checks.
scripts-then-python:
	$(MAKE) --no-print-directory check-scripts
	$(MAKE) --no-print-directory test-python

# Go compiles while the others download.
tools: system-tools $(VENV)/.test-tools $(LINTER) node_modules kernel/labextension/node_modules compiled

compiled:
	go build ./...

check-scripts:
	npm run --silent lint
	npm run --silent lint --prefix kernel/labextension
	npm test --silent --prefix kernel/labextension

lint: $(LINTER)
	go vet ./...
	$(LINTER) run
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy

test-go:
	go test ./...

test-race:
	CGO_ENABLED=1 go test -race ./kernel ./kernel/jupyter ./kernel/internal/... ./grader/... ./lessons/internal/server

test-python:
	$(VENV)/bin/pytest --quiet

wheels: $(VENV)/.test-tools
	rm -rf build/web
	for p in $(PLATFORMS); do PCFLAB_WEB_ASSETS=build/web GOOS=$${p%/*} GOARCH=$${p#*/} $(VENV)/bin/python -m build --wheel || exit 1; done

clean:
	rm -rf .venv bin build/web dist node_modules kernel/labextension/node_modules

system-tools:
	.ci/system-tools

$(VENV):
	$(PYTHON) -m venv $@

# The tests build pcflab themselves, so only what they need is installed.
$(VENV)/.test-tools: pyproject.toml | $(VENV)
	$(VENV)/bin/pip install --quiet 'pip>=25.1'
	$(VENV)/bin/pip install --quiet --no-compile --group test
	touch $@

node_modules: package-lock.json
	npm ci --silent --no-audit --no-fund
	touch $@

kernel/labextension/node_modules: kernel/labextension/package-lock.json
	npm ci --silent --no-audit --no-fund --prefix kernel/labextension
	touch $@

$(LINTER):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
