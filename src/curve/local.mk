libcore_a_SOURCES += \
	src/curve/curve.c src/curve/curve.h \
	src/curve/realtime.h \
	src/curve/spline.c src/curve/spline.h \
	src/curve/taper.c src/curve/taper.h
