"""Mistakes are found, placed and explained; so is what is legal but silent."""
import pytest

MAP = "[map a]\nsource = cc 20\ntarget = filter.cutoff\n"
MOD = "[mod a]\nsource = lfo1\n"
INIT = "[part]\npatch = init\n"


def check(home, text, *arguments, status=1):
    home.write("a.ini", text)
    return home.ogee("check", "-c", "a.ini", *arguments, status=status)


def test_one_run_gives_every_error_in_line_order(home):
    done = check(home, "[filter]\ncutoff = 9 Hz\nresonanse = 1\n[amp_emv]\nx = 1\nhello\n"
                       "[part]\npatch = ogie\n", "--print")
    assert done.stdout == ""
    assert done.stderr.splitlines() == [
        "a.ini:2: error: filter.cutoff: '9 Hz' is out of range; it must be from 20 Hz to 20000 Hz",
        "a.ini:3: error: unknown key 'resonanse' in [filter]; did you mean 'resonance'?",
        "a.ini:4: error: unknown section 'amp_emv'; did you mean 'amp_env'?",
        "a.ini:6: error: cannot read 'hello'; write key = value, [section] or ; comment",
        "a.ini:8: error: unknown patch 'ogie'; did you mean 'ogee'?",
    ]


@pytest.mark.parametrize("text, line, advice", [
    ("voices = 3", 1, "write voices under [engine]"),
    ("filter.cutoff = 1 kHz", 1, "write cutoff under [filter]"),
    ("[reverb]\nmix = 30 %", 2, "under [chorus], or here level, decay, damping or predelay"),
    ("[amp]\nattack = 1 s", 2, "under [amp_env] or [filter_env]"),
    ("[engine]\nfoo = 1", 2, "write voices or steal"),
    ("[engine]\nvoices =  ; later", 2, "the value is missing"),
    ("[engine]\n= 3", 2, "key = value"),
    ("// note", 1, "write ; or #"),
    ("[filter\ncutoff = 1 kHz", 1, "end it with ]"),
    ("[filter] cutoff = 1 kHz", 1, "its own line"),
    ("[osc 1]", 1, "did you mean 'osc1'?"),
    ("[amp env]", 1, "did you mean 'amp_env'?"),
    ("[filter bass]", 1, "[PART/filter]"),
    ("[part bass]\n[bas/filter]", 2, "did you mean 'bass'?"),
    ("[part bass]\n[bass/engine]", 2, "leave out 'bass/'"),
    ("[part a=b]", 1, "cannot use the name"),
    (f"[part {'x' * 64}]", 1, "63 bytes"),
    ("[map]\nsource = cc 1", 1, "[map NAME]"),
    ("[map a]\nsource = cc 1", 1, "has no target"),
    ("[map a]\ntarget = panic", 1, "has no source"),
    ("[map a]\nsource = cc 1\ntarget = nextpatsh", 3, "did you mean 'next_patch'?"),
    ("[map a]\nsource = cc 1\ntarget = amp_env.attack_curve", 3, "a knob cannot move"),
    ("[map a]\nsource = cc 1\ntarget = panic\nto = 1", 4, "has no range"),
    ("[map a]\nsource = cc 1\ntarget = amp.volume\ntaper = log", 4, "above 0"),
    ("[map a]\nsource = cc 1\ntarget = osc1.phase\nfrom = free", 4, "button = toggle"),
    (MAP + "from = -6 dB", 4, "Hz or kHz"),
    (MAP + "travel = 0..200", 4, "within 0..127"),
    (MAP + "travel = 10..20\njitter = 5", 5, "4 at most"),
    (MAP + "encoder = twos\nbutton = toggle", 5, "both an encoder and a button"),
    (MOD + "target = filter.type\namount = 1", 3, "a route cannot move"),
    (MOD + "target = a/filter.cutoff\namount = 1 oct", 3, "within its own patch"),
    (MOD + "target = filter.cutoff", 1, "amount = 1 oct"),
    (MOD + "target = filter.cutoff\namount = 300 Hz", 4, "cents or st or oct"),
    ("[programs]\n0 = init", 2, "from 1 to 128"),
    ("[programs]\n1/5 = init", 2, "CC0/CC32/NUMBER"),
    ("[programs]\n1 =", 2, "the value is missing"),
    ("[programs]\n1 = no-such-sound", 2, "unknown patch"),
    ("[part]\npatch = gone.ini", 2, "there is no file gone.ini"),
    ("[tuning]\nkeyboard = gone.kbm", 2, "there is no file gone.kbm"),
    ("[midi]\ncontrollers = no-such-knobs", 2, "unknown controller file"),
    ("[filter]\n\033[2J = 1", 2, "'\\x1b[2j'"),
])
def test_a_mistake_gets_one_error_with_its_line_and_remedy(home, text, line, advice):
    [message] = check(home, text).stderr.splitlines()
    assert message.startswith(f"a.ini:{line}: error: ") and advice in message


@pytest.mark.parametrize("setting, message", [
    ("amp.volum=1", "--set amp.volum: error: unknown key 'volum' in [amp]; did you mean 'volume'?"),
    ("cutoff=1", "--set cutoff: error: unknown parameter 'cutoff'; did you mean 'filter.cutoff'?"),
    ("amp_env.attack=5", "--set amp_env.attack: error: '5' is ambiguous"),
    ("bass/amp.pan=0", "--set bass/amp.pan: error: unknown part 'bass'"),
    ("patch.about=" + "x" * 185, "--set patch.about: error: the value is too long"),
])
def test_a_mistake_on_the_command_line_names_its_key(home, setting, message):
    assert check(home, "", "--set", setting).stderr.startswith(message)


def test_an_error_in_another_file_names_that_file(home):
    home.write("patches/mine.ini", "[amp]\npan = left\n[engine]\nvoices = 1\n")
    home.write("controllers/knobs.ini", "[filter]\n[midi]\nmpe = lower\n[map a]\nsource = cc 1\n")
    errors = check(home, "[part]\npatch = mine\n[midi]\ncontrollers = knobs").stderr
    assert sorted(line.split(": error: ")[0] for line in errors.splitlines()) == [
        "controllers/knobs.ini:1", "controllers/knobs.ini:3", "controllers/knobs.ini:4",
        "patches/mine.ini:2", "patches/mine.ini:3"]


def test_a_repeated_key_names_both_lines_and_the_later_counts(home):
    done = check(home, "[part a]\n[filter]\ncutoff = 100 Hz\n[a/filter]\nCutoff = 200 Hz\n",
                 "--print", status=0)
    assert done.stderr == ("a.ini:5: warning: 'cutoff' is set on line 3 and again on line 5; "
                           "the later one counts\n")
    assert "cutoff = 200 Hz" in done.stdout


@pytest.mark.parametrize("text, line, cause", [
    ("[osc1]\nlevel = off", 4, "every oscillator is off"),
    ("[amp]\nvolume = 0", 4, "a plain 0 is off"),
    ("[audio]\nvolume = off", 4, "audio.volume is off"),
    ("[part b]\nvolume = off", 4, "part b will be silent"),
    ("expression = 0 %", 3, "part.expression is off"),
    ("keys = 0..10\ntranspose = -1 oct", 4, "out of reach"),
    ("[amp_env]\nattack = 0\ndecay = 0\nsustain = 0", 6, "no attack, hold, decay or sustain"),
    ("[overdrive]\ndrive = 1\nlevel = off", 5, "overdrive.level is off"),
    ("channel = 1\n" + MAP + "channel = 2", 4, "no part hears"),
    (MAP + "to = 20 Hz", 6, "sweeps nothing"),
])
def test_what_is_legal_but_silent_gets_a_warning(home, text, line, cause):
    [message] = check(home, INIT + text, status=0).stderr.splitlines()
    assert message.startswith(f"a.ini:{line}: warning: ") and cause in message


@pytest.mark.parametrize("text", [
    "[noise]\nlevel = -6 dB",
    "[map a]\nsource = cc 20\ntarget = osc2.level",
    MOD + "target = osc1.level\namount = 1",
])
def test_no_warning_if_something_else_sounds_or_can_bring_it_up(home, text):
    assert check(home, INIT + "[osc1]\nlevel = off\n" + text, status=0).stderr == ""
