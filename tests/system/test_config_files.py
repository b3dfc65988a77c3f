"""Parts, programs and includes, and where their files are found."""
import configparser
import shutil

from harness import OGEE, SOURCE

KNOB = "[map knob]\nsource = cc {}\ntarget = filter.cutoff\n"
DARK = ("[filter]\ncutoff = 300 Hz\nresonance = 0.5\n"
        "[mod wah]\nsource = lfo1\ntarget = filter.cutoff\namount = 1 oct\n")


def sections(text):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(text)
    return parser


def load(home, text, *settings):
    flags = [word for setting in settings for word in ("--set", setting)]
    return sections(home.ogee("check", "--print", "-c", home.write("set/a.ini", text),
                              *flags).stdout)


def named(settings, kind):
    return [name for name in settings.sections() if name.split()[0] == kind]


def test_the_parts_are_those_written_and_the_nameless_one_is_first(home):
    assert named(load(home, ""), "part") == ["part"]
    assert named(load(home, "[part bass]\n[part lead]\n"), "part") == ["part bass", "part lead"]
    both = load(home, "[part bass]\npatch = init\n[part]\n[filter]\ncutoff = 99 Hz\n")
    assert named(both, "part") == ["part", "part bass"]
    assert both["part"]["patch"] == "ogee"
    assert (both["filter"]["cutoff"], both["bass/filter"]["cutoff"]) == ("99 Hz", "8000 Hz")


def test_set_wins_over_the_file_which_wins_over_the_patch(home):
    home.write("set/patches/dark.ini", DARK)
    got = load(home, "[b/filter]\ncutoff = 400 Hz\n[b/mod wah]\nsource = lfo2\n[filter]\n"
               "cutoff = 500 Hz\n[part a]\n[part b]\npatch = dark\n" + KNOB.format(20),
               "filter.cutoff=600 Hz", "part.patch=dark", "b/part.pan=-1", "b/mod.wah.amount=2 oct",
               "map.knob.from=1 kHz", "map knob.to=2 kHz", "programs.7=dark")
    assert (got["filter"]["cutoff"], got["filter"]["resonance"]) == ("600 Hz", "0.5")
    assert (got["b/filter"]["cutoff"], got["part b"]["pan"]) == ("400 Hz", "-100 %")
    assert (got["mod wah"]["source"], got["mod wah"]["amount"]) == ("lfo1", "1 oct")
    assert (got["b/mod wah"]["source"], got["b/mod wah"]["amount"]) == ("lfo2", "2 oct")
    assert (got["map knob"]["from"], got["map knob"]["to"]) == ("1000 Hz", "2000 Hz")
    assert list(got["programs"]) == ["change", "7"]


def test_a_maps_default_taper_suits_its_own_range(home):
    time = "[map a]\nsource = cc14 1\ntarget = amp_env.attack\n"
    assert load(home, time)["map a"]["taper"] == "power 5"
    got = load(home, time + "from = 1 ms\n")["map a"]
    assert (got["taper"], got["travel"]) == ("log", "0..16383")


def test_what_is_printed_means_the_same_in_another_folder(home):
    home.write("set/patches/dark.ini", DARK)
    home.write("set/sounds/my #1.ini", "[osc1]\nwave = sine\n")
    home.write("set/controllers/desk.ini", KNOB.format(21))
    home.write("set/five.scl", "five\n5\n240.\n480.\n720.\n960.\n2/1\n")
    home.write("set/a.ini", '[part]\npatch = Dark\n[part low]\npatch = "sounds/my #1.ini"\n'
               "[midi]\ncontrollers = desk\n[tuning]\nscale = five.scl\n")
    first = home.ogee("check", "--print", "-c", "set/a.ini").stdout
    again = home.ogee("check", "--print", "-c", home.write("far/b.ini", first), cwd="/")
    assert (again.stdout, again.stderr) == (first, "")
    got = sections(first)
    assert (got["filter"]["cutoff"], got["low/osc1"]["wave"]) == ("300 Hz", "sine")
    assert named(got, "map") == ["map desk.knob"]
    assert got["tuning"]["scale"] == str(home.path.resolve() / "set/five.scl")


def test_a_print_from_a_very_deep_folder_still_loads_elsewhere(home):
    deep = "d" * 200
    home.write(f"{deep}/patches/dark.ini", DARK)
    config = home.write(f"{deep}/a.ini", "[part]\npatch = dark\n")
    first = home.ogee("check", "--print", "-c", config).stdout
    assert "does not fit" in first
    assert load(home, first)["filter"]["cutoff"] == "300 Hz"


def test_the_users_patch_hides_the_factorys(home):
    assert home.ogee("check").stdout.startswith("built-in configuration: ok")
    home.write(".config/ogee/patches/ogee.ini", DARK)
    assert "cutoff = 300 Hz" in home.ogee("check", "--print").stdout
    assert home.ogee("patches", "--tsv", "ogee").stdout.startswith("ogee\tuser\t")


def test_xdg_config_home_moves_the_users_file(home):
    home.write(home.config, "[engine]\nvoices = 3\n")
    home.write("xdg/ogee/ogee.ini", "[engine]\nvoices = 4\n")
    for folder, voices in ("", 3), ("xdg", 3), (str(home.path / "xdg"), 4):
        done = home.ogee("check", "--print", env={"XDG_CONFIG_HOME": folder})
        assert f"voices = {voices}\n" in done.stdout


def test_a_path_on_the_command_line_starts_in_the_working_folder(home):
    home.write("here.ini", DARK)
    assert load(home, "", "part.patch=here.ini")["filter"]["cutoff"] == "300 Hz"
    assert load(home, "[part]\npatch = ~/here.ini")["filter"]["cutoff"] == "300 Hz"


def test_an_installed_program_reads_its_own_prefix_and_never_the_checkout(home):
    factory = {path.stem for path in (SOURCE / "conf/patches").glob("*.ini")}

    def listed(program):
        return {line.split("\t")[0]
                for line in home.run(program, "patches", "--tsv").stdout.splitlines()}
    assert listed(OGEE) == factory | {"init"}
    home.write("prefix/share/ogee/patches/dark.ini", DARK)
    (home.path / "prefix/bin").mkdir()
    assert listed(shutil.copy(OGEE, home.path / "prefix/bin")) == {"dark", "ogee", "init"}


def test_a_broken_patch_that_no_part_plays_keeps_its_place_and_stops_nothing(home):
    for name in "00-a", "00-B", "00-c":
        home.write(f"set/patches/{name}.ini", DARK)
    home.write("set/patches/.#00-a.ini", "an editor's lock")
    whole = dict(load(home, "")["programs"])
    assert [whole[n].split("/")[-1] for n in "123"] == ["00-a.ini", "00-B.ini", "00-c.ini"]

    home.write("set/patches/00-B.ini", "[filter]\ncutoff = dull\n")
    del whole["2"]
    assert dict(load(home, "")["programs"]) == whole
    warnings = home.ogee("check", "-c", "set/a.ini").stderr
    assert "00-B.ini:2: warning: filter.cutoff" in warnings and "program 2 stays empty" in warnings
    used = home.ogee("check", "-c", "set/a.ini", "--set", "part.patch=00-b", status=1)
    assert "00-B.ini:2: error: filter.cutoff" in used.stderr


def test_listed_programs_are_the_only_ones_and_may_name_a_bank(home):
    got = load(home, "[programs]\n121/1/5 = init\n128 = ogee\n0/0/1 = init\n")["programs"]
    assert list(got.items()) == [("change", "on"), ("1", "init"), ("128", "ogee"),
                                 ("121/1/5", "init")]


def test_included_maps_keep_apart_come_once_and_can_be_adjusted(home):
    home.write("set/controllers/desk.ini", KNOB.format(21) + "[midi]\ncontrollers = sub/desk.ini\n")
    home.write("set/controllers/sub/desk.ini", KNOB.format(22))
    home.write("set/controllers/pads.ini", KNOB.format(23) + "[midi]\ncontrollers = desk\n")
    got = load(home, "[midi]\ncontrollers = Desk, pads\n[map pads.knob]\ntakeover = pickup\n"
               + KNOB.format(20))
    assert {name: (got[name]["source"], got[name]["takeover"]) for name in named(got, "map")} == {
        "map knob": ("cc 20", "jump"), "map desk.knob": ("cc 21", "jump"),
        "map desk-2.knob": ("cc 22", "jump"), "map pads.knob": ("cc 23", "pickup")}
