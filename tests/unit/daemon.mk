UNIT_TESTS += tests/unit/test_ring tests/unit/test_bridge
tests_unit_test_ring_LDADD = $(CMOCKA_LIBS) $(ALL_LIBS)
tests_unit_test_bridge_LDADD = $(CMOCKA_LIBS) $(ALL_LIBS)
