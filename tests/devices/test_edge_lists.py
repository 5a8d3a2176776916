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


@pytest.mark.parametrize(
    "text",
    [
        "a,b,fidelity\n0,1,0.997\n1,2,0.99\n",
        "a,b,Fidelity (%)\n0,1,99.7\n1,2,99\n",
        "a;b;cz_fidelity\n0;1;99,7 %\n1;2;99%\n",
        "a,b,error (%)\n0,1,0.3\n1,2,1.0\n",
        "a b error [%]\n0 1 0.3%\n1 2 1\n",
        'a,b,"error, %"\n0,1,0.3\n1,2,1\n',
        "a,b,error_pct\n0,1,0.3\n1,2,1\n",
        "a,b,2Q error (x1e-3)\n0,1,3\n1,2,10\n",
        "a,b,2-qubit error (10^-3)\n0,1,3\n1,2,10\n",
        "a,b,infidelity (ppm)\n0,1,3000\n1,2,10000\n",
        "a,b,1-fidelity\n0,1,0.003\n1,2,0.01\n",
        "0,1,0.3%\n1,2,1%\n",
        "# q1 q2 fidelity\n0 1 9.97e-01\n1 2 9.9e-01\n",
        ",a,b,error\n7,0,1,0.003\n8,1,2,0.01\n",
        "coupler,qubit_1,qubit_2,fidelity,std_err\n7,0,1,0.997,0.2\n8,1,2,0.99,0.2\n",
        "error,a,b,readout error,fidelity\n0.003,0,1,0.2,0.997\n0.01,1,2,0.2,0.99\n",
    ],
)
def test_a_header_gives_the_meaning_and_the_unit(tmp_path, text):
    (tmp_path / "edges").write_text(text)
    assert resolve_device(tmp_path / "edges", 3).errors.two_qubit == {(0, 1): 0.003, (1, 2): 0.01}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,weight\n0,1,0.3\n", "cannot tell what the column 'weight'"),
        ("a,b,readout error\n0,1,0.3\n", "cannot tell what the column 'readout error'"),
        ("a,b,fidelity\n0,1,99.7\n", "a percentage needs '%'"),
        ("a,b,error (dB)\n0,1,0.3\n", "cannot tell the unit"),
        ("a,b,error x1000\n0,1,0.3\n", "cannot tell the unit"),
        ("a,b,cz error,ecr error\n0,1,0.3,0.1\n", "different error rates"),
        ("0,1,0.997\n1,2,0.99\n", "may be fidelities"),
        ("[[0, 1, 0.997], [1, 2, 0.99]]", "may be fidelities"),
    ],
)
def test_a_column_that_cannot_be_told_is_refused(tmp_path, text, cause):
    (tmp_path / "edges").write_text(text)
    with pytest.raises(DeviceError, match=cause):
        resolve_device(tmp_path / "edges", 2)
