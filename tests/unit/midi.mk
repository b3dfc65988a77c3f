UNIT_TESTS += tests/unit/test_smf
