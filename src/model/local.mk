libcore_a_SOURCES += \
	src/model/limits.h \
	src/model/param.c src/model/param.h src/model/params.def \
	src/model/patch.c src/model/patch.h \
	src/model/pattern.c src/model/pattern.h \
	src/model/settings.c src/model/settings.h
