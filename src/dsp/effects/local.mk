libcore_a_SOURCES += \
	src/dsp/mixer.c src/dsp/mixer.h \
	src/dsp/effects/chorus.c \
	src/dsp/effects/delay.c \
	src/dsp/effects/effect.h \
	src/dsp/effects/fader.h \
	src/dsp/effects/limiter.c src/dsp/effects/limiter.h \
	src/dsp/effects/line.h \
	src/dsp/effects/overdrive.c \
	src/dsp/effects/quad.h \
	src/dsp/effects/rack.c src/dsp/effects/rack.h \
	src/dsp/effects/reverb.c
