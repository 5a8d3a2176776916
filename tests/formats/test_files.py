import os

import pytest

from zxphase.errors import ZxPhaseError
from zxphase.formats.files import write_atomically
from zxphase.formats.reading import parse_program, read_program

TEXTS = {
    "A.QASM": "// café … 50 °\nqreg q[2];\nh q[0]; // x q[1];\ncx q[0],q[1];\n",
    "A.QC": "# café … 50 °\n.v a b\nBEGIN\nH a\ntof a b\nEND\n",
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_however_it_was_saved(tmp_path, name, line_end, encoding):
    (tmp_path / name).write_bytes(TEXTS[name].replace("\n", line_end).encode(encoding))
    assert read_program(tmp_path / name).ops == parse_program("qreg q[2]; h q[0]; cx q[0],q[1];").ops


def test_replacing_keeps_permissions_and_links(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, "new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o640


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ZxPhaseError, match="No space left"):
        write_atomically(tmp_path / "out", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


@pytest.mark.parametrize("name", ["absent/out", "."])
def test_unwritable_paths(tmp_path, name):
    with pytest.raises(ZxPhaseError, match="cannot write"):
        write_atomically(tmp_path / name, "text")


@pytest.mark.parametrize(
    ("name", "text", "what"),
    [
        ("code.stim", "H 0\nCX 0 1\nM 0 1\nDETECTOR rec[-1]\n", "Stim's format"),
        ("bell.txt", "DECLARE ro BIT[2]\nH 0\nCNOT 0 1\n", "this format"),
        ("bell.qasm", "version 1.0\nqubits 2\nh q[0]\n", "this format"),
        ("bell.json", '{"cirq_type": "Circuit", "moments": []}', "this format"),
        ("bell.py", 'text = "qreg q[1];"\n', "Python"),
    ],
)
def test_another_format_is_called_that(name, text, what):
    with pytest.raises(ZxPhaseError, match=f"^{name}: zxphase does not read {what}; it reads OpenQASM"):
        parse_program(text, name)
