UNIT_TESTS += tests/unit/test_curve tests/unit/test_taper
tests_unit_test_curve_SOURCES = tests/unit/test_curve.c tests/unit/bounds.h
tests_unit_test_taper_SOURCES = tests/unit/test_taper.c tests/unit/bounds.h
