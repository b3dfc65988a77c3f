# Unit tests, in C. Each list adds to UNIT_TESTS.
UNIT_TESTS =
include tests/unit/curve.mk
include tests/unit/midi.mk
include tests/unit/dsp.mk
include tests/unit/effects.mk
include tests/unit/engine.mk
include tests/unit/config.mk
include tests/unit/daemon.mk

if HAVE_CMOCKA
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS)
endif

# Tests of the program, in Python. Every file in tests/system is run and shipped.
TESTS += tests/system/run
AM_TESTS_ENVIRONMENT = export PYTHON='$(PYTHON)' OGEE='$(abs_builddir)/ogee';
EXTRA_DIST += tests/system tests/compat
CLEANFILES += tests/system/results.xml

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +

# The unit tests that need only libcore.a, and so can be cross-compiled.
CORE_TESTS = $(foreach test,$(UNIT_TESTS),\
	$(if $(filter libconfig.a libdaemon.a,$($(subst /,_,$(test))_LDADD)),,$(test)))
check-core: $(CORE_TESTS)
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS='$(strip $(CORE_TESTS))'

# What runs under ThreadSanitizer.
THREAD_TESTS = $(filter %ring,$(UNIT_TESTS))
check-threads: all
	$(MAKE) $(AM_MAKEFLAGS) $(THREAD_TESTS)
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS='$(THREAD_TESTS) tests/system/run'

# libFuzzer targets, which scripts/fuzz builds. Every file in tests/fuzz is shipped.
EXTRA_DIST += tests/fuzz
tests/fuzz/fuzz_%: tests/fuzz/fuzz_%.c $(noinst_LIBRARIES)
	@$(MKDIR_P) tests/fuzz
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer -o $@ $< $(ALL_LIBS)

.PHONY: check-core check-threads
