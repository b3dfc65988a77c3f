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
EXTRA_DIST += tests/system
CLEANFILES += tests/system/results.xml

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
