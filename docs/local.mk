EXTRA_DIST += docs/testing.md
EXTRA_DIST += docs/tuning.md
EXTRA_DIST += docs/render.md
EXTRA_DIST += docs/maps.md docs/midi-chart.md docs/playing.md

EXTRA_DIST += docs/configuration.md docs/limits.md docs/parameters.md scripts/update-reference
dist_man_MANS = docs/man/ogee.1 docs/man/ogee.ini.5

# Shell completions. Bash finds its file by the command's name.
bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
dist_bashcompletion_DATA = docs/completion/ogee.bash
dist_zshcompletion_DATA = docs/completion/_ogee
EXTRA_DIST += docs/service.md
EXTRA_DIST += docs/architecture.md docs/voice.md
EXTRA_DIST += docs/effects.md docs/patches.md
EXTRA_DIST += docs/curves.md docs/curves-exp.svg docs/curves-other.svg docs/envelopes.svg \
	docs/tapers-db.svg docs/tapers-mid.svg
EXTRA_DIST += docs/connections.md docs/control.md
EXTRA_DIST += docs/compatibility.md
EXTRA_DIST += docs/performance.md
