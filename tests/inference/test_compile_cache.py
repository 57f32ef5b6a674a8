"""No fault of the cache of compiled models stops a fit, is shown, or lasts."""

import errno
import zlib
from pathlib import Path

import jax
import numpy as np
import pytest

from vitreus.inference.runtime import compile_all, our_settings

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("VITREUS_CACHE", str(tmp_path))
    return tmp_path


def tripled(size):
    def triple(values):
        return 3 * values

    [program] = compile_all((triple, np.ones(size)))
    with our_settings():
        return np.asarray(program(np.ones(size))).tolist()


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: b"", lambda data: data[::-1]])
def test_a_damaged_entry_is_made_again_and_sound_ones_are_kept(cache, damage):
    tripled(2)
    [entry] = cache.iterdir()
    tripled(3)
    [sound] = set(cache.iterdir()) - {entry}
    written = sound.stat().st_mtime_ns
    entry.write_bytes(damage(entry.read_bytes()))
    assert tripled(2) == [3, 3]
    assert zlib.decompress(entry.read_bytes())
    assert sound.stat().st_mtime_ns == written


def test_an_entry_that_unpacks_but_holds_no_program_is_removed(cache):
    tripled(2)
    [entry] = cache.iterdir()
    entry.write_bytes(zlib.compress(b"no program"))
    (cache / "mine.txt").write_text("mine")
    assert tripled(2) == [3, 3]
    assert [path.name for path in cache.iterdir()] == ["mine.txt"]


def test_a_full_disk_leaves_no_part_of_an_entry(cache, monkeypatch):
    def write_some(path, data):
        with path.open("wb") as file:
            file.write(data[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_some)
    assert tripled(2) == [3, 3]
    assert not any(cache.iterdir())
    assert jax.config.jax_compilation_cache_dir is None
