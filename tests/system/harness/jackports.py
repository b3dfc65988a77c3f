"""jackports.py CLIENT PORT...: a JACK client that is only ports, which pass for hardware.

A port with "midi" in its name is MIDI, and one with "capture" is an output. PORT=ALIAS gives it an
alias. It ends when its input does, and then prints how many xruns the server had."""
import ctypes
import itertools
import os
import sys

NO_START_SERVER, INPUT, OUTPUT, PHYSICAL = 1, 1, 2, 4

jack = ctypes.CDLL("libjack.so.0")
jack.jack_client_open.restype = jack.jack_port_register.restype = ctypes.c_void_p
client = ctypes.c_void_p(jack.jack_client_open(os.fsencode(sys.argv[1]), NO_START_SERVER, None))
for word in sys.argv[2:]:
    name, _, alias = os.fsencode(word).partition(b"=")
    kind = b"8 bit raw midi" if b"midi" in name.lower() else b"32 bit float mono audio"
    flags = ctypes.c_ulong(PHYSICAL | (OUTPUT if b"capture" in name else INPUT))
    port = ctypes.c_void_p(jack.jack_port_register(client, name, kind, flags, ctypes.c_ulong(0)))
    if alias:
        jack.jack_port_set_alias(port, alias)
# A client with no callback would hold up those that it is linked to. Any that returns 0 will do.
jack.jack_set_process_callback(client, ctypes.CDLL(None).sched_yield, None)
xruns = itertools.count()
count_xrun = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(lambda _: 0 * next(xruns))
jack.jack_set_xrun_callback(client, count_xrun, None)
jack.jack_activate(client)
print("ok", flush=True)
sys.stdin.read()
print(next(xruns), flush=True)
jack.jack_client_close(client)
