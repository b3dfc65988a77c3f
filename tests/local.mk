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
