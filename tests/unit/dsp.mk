SYNTH_RIG = tests/unit/synth_rig.c tests/unit/synth_rig.h tests/unit/bounds.h

UNIT_TESTS += tests/unit/test_envelope tests/unit/test_kernels tests/unit/test_any_patch
tests_unit_test_envelope_SOURCES = tests/unit/test_envelope.c $(SYNTH_RIG)
tests_unit_test_kernels_SOURCES = tests/unit/test_kernels.c $(SYNTH_RIG)
tests_unit_test_any_patch_SOURCES = tests/unit/test_any_patch.c $(SYNTH_RIG)

UNIT_TESTS += tests/unit/test_company tests/unit/test_held_voice
tests_unit_test_company_SOURCES = tests/unit/test_company.c $(SYNTH_RIG)
tests_unit_test_held_voice_SOURCES = tests/unit/test_held_voice.c $(SYNTH_RIG)
