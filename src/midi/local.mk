libcore_a_SOURCES += src/midi/message.h src/midi/parser.c src/midi/parser.h
libcore_a_SOURCES += src/midi/smf.c src/midi/smf.h src/midi/smf_track.c src/midi/smf_track.h
