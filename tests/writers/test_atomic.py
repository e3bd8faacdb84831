"""What replacing a file keeps, and what it refuses."""

import os
import stat
from pathlib import Path

import pytest

import barnes_viewer as bv
from barnes_viewer.cli import main
from barnes_viewer.writers.atomic import replacing, write_bytes


@pytest.mark.parametrize(("command", "name"), [("grid", "a.nc"), ("grid", "a.csv"), ("render", "a.png")])
def test_a_write_protected_file_is_refused_before_the_input_is_read(qapp, write, capsys, command, name):
    path = Path(write("old", name))
    path.chmod(0o444)
    assert main([command, str(path.with_name("absent.csv")), "-o", str(path)]) == 2
    assert "write-protected" in capsys.readouterr().err
    assert path.read_text() == "old"


def test_a_file_that_is_protected_during_the_work_stays(write):
    path = Path(write("old"))
    with pytest.raises(bv.InputError, match="write-protected"), replacing(str(path)):
        path.chmod(0o444)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


def test_the_new_file_keeps_group_and_mode_and_is_private_until_then(write):
    path = Path(write("old"))
    groups = {4321} if os.geteuid() == 0 else set(os.getgroups()) - {path.stat().st_gid}
    if not groups:
        pytest.skip("the user is in only one group")
    os.chown(path, -1, min(groups))
    path.chmod(0o660)
    os.utime(path, (0, 0))
    with replacing(str(path)) as partial:
        assert stat.S_IMODE(os.stat(partial).st_mode) == 0o600
    assert path.stat().st_gid == min(groups)
    assert stat.S_IMODE(path.stat().st_mode) == 0o660
    assert path.stat().st_mtime > 0


def test_the_file_is_synced_before_the_rename_and_the_folder_after_it(write, monkeypatch):
    path = Path(write("old"))
    synced = []
    monkeypatch.setattr(os, "fsync", lambda handle: synced.append((os.fstat(handle).st_ino, path.read_text())))
    write_bytes(str(path), b"new")
    assert synced == [(path.stat().st_ino, "old"), (path.parent.stat().st_ino, "new")]
