"""The files, keys, flags and factory sounds of each release in tests/compat keep their meaning."""
import json

import pytest
import releases
from harness import SOURCE

FOLDERS = sorted(path.parent for path in (SOURCE / "tests/compat").glob("*/flags.json"))
CONFIGS = [config for folder in FOLDERS for config in sorted(folder.glob("*.ini"))]
SOUND_WITHIN_DB = 0.5


def kept(path):
    return json.loads(path.read_text())


def test_there_is_a_record():
    assert FOLDERS and CONFIGS


@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_configuration_keeps_its_settings_and_its_sound(home, config):
    record = kept(config.with_suffix(".json"))
    assert home.ogee("check", "-c", config).stderr.count("warning") == 0
    assert releases.fingerprint(home, *releases.config_flags(config)) == pytest.approx(
        record.pop("sound"), abs=SOUND_WITHIN_DB)
    now = releases.settings(home, config)
    assert {key: now.get(key) for key in record} == record


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
@pytest.mark.parametrize("name, read", [("flags", releases.flags), ("keys", releases.words)])
def test_no_command_flag_key_or_choice_goes_away(home, folder, name, read):
    now = read(home)
    for owner, words in kept(folder / f"{name}.json").items():
        assert set(words) <= set(now[owner]), owner


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
def test_factory_patches_keep_their_names_and_their_sound(home, folder):
    for name, sound in kept(folder / "factory.json").items():
        assert releases.fingerprint(home, *releases.factory_flags(name)) == pytest.approx(
            sound, abs=SOUND_WITHIN_DB), name
