
# The voices.
libcore_a_SOURCES += \
	src/dsp/block.h \
	src/dsp/bank.c src/dsp/bank.h \
	src/dsp/dials.c src/dsp/dials.h \
	src/dsp/edge_table.c src/dsp/edge_table.h \
	src/dsp/envelope.c src/dsp/envelope.h \
	src/dsp/kernel.c src/dsp/kernel.h \
	src/dsp/rebuild.c src/dsp/rebuild.h \
	src/dsp/sound.c src/dsp/sound.h \
	src/dsp/sync.c src/dsp/sync.h \
	src/dsp/synth.c src/dsp/synth.h \
	src/dsp/voice.c src/dsp/voice.h \
	src/dsp/kernel/amplifier.h src/dsp/kernel/avx2.c src/dsp/kernel/avx512.c \
	src/dsp/kernel/baseline.c src/dsp/kernel/batch.h src/dsp/kernel/controls.h \
	src/dsp/kernel/envelopes.h src/dsp/kernel/functions.h src/dsp/kernel/generate.h src/dsp/kernel/lines.h \
	src/dsp/kernel/modulation.h src/dsp/kernel/noise.h src/dsp/kernel/oscillators.h \
	src/dsp/kernel/plain.c src/dsp/kernel/prelude.h src/dsp/kernel/render.h \
	src/dsp/kernel/saturation.h src/dsp/kernel/sources.h src/dsp/kernel/svf.h \
	src/dsp/kernel/transpose.h src/dsp/kernel/vector.h
