import pytest

from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError


@pytest.mark.parametrize(
    "text",
    [
        "source;target;error\n0;1;0.004\n;;\n1;2;0.011\n",
        '"qubit 1","qubit 2"\n"0","1"\n\n"1","2"\n',
        "0.000e+00 1.000e+00\n1.000e+00 2.000e+00\n",
        "0 1 {}\n1 2 {}\n",
        "[(0, 1), (1, 2),]",
        "0 1 0.01\n1 2 0.01\n0 2 1.0\n",
    ],
)
def test_saved_edge_lists(tmp_path, text):
    (tmp_path / "edges").write_text(text)
    assert resolve_device(tmp_path / "edges", 3).edges == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    "row", ["#N/A,#N/A", "1,#REF!", "nan nan", "1,2.5", "1,,2", ",1,2", "1,2,7", "1,2,#N/A"]
)
@pytest.mark.parametrize("line", [1, 2])
def test_no_row_is_skipped_in_silence(tmp_path, row, line):
    path = tmp_path / "edges"
    path.write_text("0,1\n" * (line - 1) + f"{row}\n1,2\n")
    with pytest.raises(DeviceError) as caught:
        resolve_device(path, 2)
    assert str(caught.value).startswith(f"{path}:{line}: ")
