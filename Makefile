# `make run` and `make test` do all the set-up on a fresh machine.
export PATH := $(PATH):$(HOME)/.cargo/bin:/usr/games

# scripts/set-up installs what it can, and prints the Cargo features that this machine can build.
BUILD = features=$$(sh scripts/set-up $(1)) && cargo

.PHONY: run test hello bench install vsix web serve

run: ## Open a window at the PLASMA prompt. ARGS="..." passes options.
	@$(call BUILD,window) run --release $$features -- $(ARGS)

test: ## Run the tests, then TEST with TESTLIB on the portable VM.
	@$(call BUILD) test $$features && cargo run -q $$features --bin plvm -- disks/samples/test.pla

hello: ## Compile HELLO and run it on the portable VM.
	@$(call BUILD) run -q $$features --bin plvm -- disks/samples/hello.pla

bench: export PLASMABOX_BASELINE = $(BASELINE)
bench: ## Print our figures. BASELINE=path/to/plasmabox adds another build's; ONLY="..." names sections.
	@$(call BUILD,bench) bench $$features --bench speed -- $(ONLY)

install: ## Put plasmabox, plasm and plvm in Cargo's bin folder.
	@$(call BUILD,window) install --locked $$features --path .

vsix: ## Build the VS Code extension as target/plasmabox.vsix. It needs Node 20 or later.
	@command -v npm >/dev/null || { echo "This needs Node 20 or later: see https://nodejs.org" >&2; exit 1; }
	@mkdir -p target && cd editors/vscode && npm ci --no-audit --no-fund && npm run package

web: ## Write the playground, a static site, to target/web. Needs Node.js.
	@sh scripts/set-up >/dev/null && scripts/web

serve: web ## Show the playground on this machine.
	@cd web && npm run --silent serve
