libcore_a_SOURCES += src/midi/message.h src/midi/parser.c src/midi/parser.h
