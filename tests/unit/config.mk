UNIT_TESTS += tests/unit/test_scala
tests_unit_test_scala_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)
