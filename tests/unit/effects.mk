MIXER_RIG = tests/unit/mixer_rig.c tests/unit/mixer_rig.h tests/unit/bounds.h

UNIT_TESTS += tests/unit/test_mixer tests/unit/test_effects tests/unit/test_reverb
tests_unit_test_mixer_SOURCES = tests/unit/test_mixer.c $(MIXER_RIG)
tests_unit_test_effects_SOURCES = tests/unit/test_effects.c $(MIXER_RIG)
tests_unit_test_reverb_SOURCES = tests/unit/test_reverb.c $(MIXER_RIG)
