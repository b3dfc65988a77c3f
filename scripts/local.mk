EXTRA_DIST += scripts/common.sh scripts/coverage scripts/fuzz scripts/lint scripts/packages.txt \
	scripts/package scripts/play scripts/test scripts/test-guest scripts/test-newcomer \
	scripts/test-arm64 .clang-format .clang-tidy setup.cfg

EXTRA_PROGRAMS += scripts/phrase
scripts_phrase_LDADD = $(DAEMON_LIBS)
CLEANFILES += scripts/phrase

# `make tidy/src/midi/smf.c` runs clang-tidy on that file.
tidy/%: $(BUILT_SOURCES)
	@clang-tidy --quiet $(srcdir)/$* -- $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) $(CPPFLAGS) \
	    -I$(srcdir)/tests -std=gnu11 -fno-caret-diagnostics
