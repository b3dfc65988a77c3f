libconfig_a_SOURCES += \
	src/config/atomic_write.c src/config/atomic_write.h \
	src/config/escape.c src/config/escape.h \
	src/config/nearest.c src/config/nearest.h \
	src/config/number.c src/config/number.h \
	src/config/problem.c src/config/problem.h \
	src/config/report.c src/config/report.h \
	src/config/textfile.c src/config/textfile.h \
	src/config/utf8.c src/config/utf8.h \
	src/config/config.h src/config/print.h src/config/save.h src/config/value.h
