CONFIG_SUPPORT = \
	tests/unit/config_folder.c tests/unit/config_folder.h \
	tests/unit/config_support.c tests/unit/config_support.h

UNIT_TESTS += tests/unit/test_atomic_write
tests_unit_test_atomic_write_SOURCES = tests/unit/test_atomic_write.c $(CONFIG_SUPPORT)
tests_unit_test_atomic_write_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)

UNIT_TESTS += tests/unit/test_config
tests_unit_test_config_SOURCES = tests/unit/test_config.c $(CONFIG_SUPPORT)
tests_unit_test_config_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)

UNIT_TESTS += tests/unit/test_save
tests_unit_test_save_SOURCES = tests/unit/test_save.c $(CONFIG_SUPPORT)
tests_unit_test_save_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)

UNIT_TESTS += tests/unit/test_textfile
tests_unit_test_textfile_SOURCES = tests/unit/test_textfile.c $(CONFIG_SUPPORT)
tests_unit_test_textfile_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)

UNIT_TESTS += tests/unit/test_value
tests_unit_test_value_SOURCES = tests/unit/test_value.c $(CONFIG_SUPPORT)
tests_unit_test_value_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)

UNIT_TESTS += tests/unit/test_scala
tests_unit_test_scala_LDADD = $(CMOCKA_LIBS) $(CONFIG_LIBS)
