UNIT_TESTS += tests/unit/test_smf
UNIT_TESTS += tests/unit/test_midi_parser
