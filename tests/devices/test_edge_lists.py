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
        "qubit 1 qubit 2\n0 1\n1 2\n",
        "Edges of our chip\n0 1\n1 2\n",
        "Edges of our chip\nsource,target\n0,1\n1,2\n",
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
        "a,b,error\uff08\uff05\uff09\n0,1,0.3\n1,2,1\n",
        "row,col,rate\n0,1,0.003\n1,2,0.01\n",
        "first qubit second qubit measured_error\n0 1 0.003\n1 2 0.01\n",
        "a b fidelity of cz\n0 1 0.997\n1 2 0.99\n",
        "Report\na,b,fidelity\n0,1,0.997\n1,2,0.99\n",
        "Error rates of our chip,,\n12 May 2024\nQubits:,3\n,,\na,b,error (%)\n0,1,0.3\n1,2,1\n",
        "Our chip\nname,kind,q1,q2,error\nleft,fixed,0,1,0.003\nright,fixed,1,2,0.01\n",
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


def device_of(tmp_path, text):
    (tmp_path / "edges").write_text(text)
    return resolve_device(tmp_path / "edges", 3)


@pytest.mark.parametrize("heading", ["rate", "noise", "p", "weight", "cx", "rate (%)"])
def test_a_column_that_looks_like_error_rates_is_read_with_a_warning(tmp_path, caplog, heading):
    rates = (0.3, 1, 100) if "%" in heading else (0.003, 0.01, 1)
    device = device_of(tmp_path, "a,b,{}\n0,1,{}\n1,2,{}\n0,2,{}\n".format(heading, *rates))
    assert device.errors.two_qubit == {(0, 1): 0.003, (1, 2): 0.01}
    assert len(caplog.messages) == 1 and f"{heading!r} is read as error rates" in caplog.text


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("weight", 1, 1),
        ("weight", 0.2, 7),
        ("p", 0.99, 0.98),
        ("directed", 0, 1),
        ("readout error", 0.01, 0.02),
        ("duration", 3e-7, 4e-7),
        ("p,noise", "0.01,0.02", "0.03,0.04"),
    ],
)
def test_any_other_column_is_ignored_with_a_warning(tmp_path, caplog, heading, first, second):
    device = device_of(tmp_path, f"a,b,{heading}\n0,1,{first}\n1,2,{second}\n")
    assert (device.edges, device.errors) == ([(0, 1), (1, 2)], None)
    assert len(caplog.messages) == 1 and "is ignored" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "a,b,error\n0,1,NaN\n1,2,0.25\n2,3,0.125\n",
        "a,b,fidelity\n0,1,N/A\n1,2,0.75\n2,3,0.875\n",
        "a,b,noise\n0,1,n/a\n1,2,0.25\n2,3,0.125\n",
        "0 1 n/a\n1 2 0.25\n2 3 0.125\n",
        "0 1 {'error': nan}\n1 2 {'error': 0.25}\n2 3 {'error': 0.125}\n",
        "[[0, 1, NaN], [1, 2, 0.25], [2, 3, 0.125]]",
        "[(0, 1, nan), (1, 2, 0.25), (2, 3, 0.125)]",
    ],
)
def test_a_missing_rate_is_the_median(tmp_path, text):
    assert device_of(tmp_path, text).errors.two_qubit == {(0, 1): 0.1875, (1, 2): 0.25, (2, 3): 0.125}


@pytest.mark.parametrize("row", ["x,y,0.01", "1,y,0.01", "#N/A,#N/A,0.01"])
def test_a_damaged_row_under_the_header_is_no_title(tmp_path, row):
    with pytest.raises(DeviceError, match=":4: expected two qubit numbers"):
        device_of(tmp_path, f"Report\na,b,error\n0,1,0.01\n{row}\n1,2,0.01\n")
