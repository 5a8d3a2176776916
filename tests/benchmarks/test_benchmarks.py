"""The benchmarks find their circuits, make their workloads, and run on a small case."""

import re
import shutil

import pytest
from qiskit.quantum_info import Pauli, StabilizerState

from scripts.benchmarks import compiled, matrices, native, rotations, standard, utility
from scripts.benchmarks.support import sources, workloads

EXAMPLE = sources.ROOT / "circuits" / "adder_2.qasm"


def put(root, place):
    (root / place).parent.mkdir(parents=True, exist_ok=True)
    return shutil.copy(EXAMPLE, root / place)


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("gf2_4_mult", "benchmarks/general/gf2^4_mult.qasm"),
        ("Adder8", "benchmarks/larger_circuits/adder/Adder8.qasm"),
        ("qaoa_N30", "benchpress/qasm/qaoa/qaoa_barabasi_albert_N30_3reps.qasm"),
        ("qugan_n71", "benchpress/qasm/qasmbench-large/qugan_n71/qugan_n71.qasm"),
        ("chemistry_C2_18", "benchmarks/hamlib_qasm/chemistry/C2-JW-18.qasm"),
        ("basis_test_n4", "small/basis_trotter_n4/basis_test_n4.qasm"),
        ("qaoa_N30", "qaoa_N30.qasm"),
        ("qaoa_N30", "utility/qaoa_N30.qasm"),
    ],
)
def test_a_circuit_is_found_in_a_checkout_or_among_copies(tmp_path, name, place):
    assert sources.locate(name, [tmp_path]) is None
    path = put(tmp_path, place)
    assert sources.locate(name, [tmp_path]) == path


def test_each_published_figure_has_a_source_and_a_circuit():
    known = {*sources.STANDARD, *sources.LARGE, *workloads.CODES, *(f"gf2_mult_{n}" for n in range(6, 11))}
    for row in sources.read_table(sources.ROOT / "scripts/benchmarks/published.csv"):
        assert row["source"] and row["circuit"] in known


@pytest.mark.parametrize("name", workloads.CODES)
def test_a_code_state_passes_its_checks(name):
    circuit = workloads.code_state(checks := workloads.CODES[name])
    state = StabilizerState(circuit)
    assert all(state.expectation_value(Pauli("X" * len(check)), sorted(check)) == 1 for check in checks)


def test_a_suite_runs_beside_qiskit_and_names_what_is_missing(tmp_path, capsys):
    put(tmp_path, "benchmarks/general/tof_3.qasm")
    standard.Standard().main("", [str(tmp_path), "--arch", "all", "--effort", "fast", "--seeds", "1"])
    output = capsys.readouterr().out
    assert re.search(r"^tof_3 +all .* equal \| qiskit \d+ .* best_published \d+", output, re.MULTILINE)
    assert re.search(r"^left out.*tof_4", output, re.MULTILINE)


@pytest.mark.parametrize("suite", [utility.Utility, compiled.Compiled, native.Native])
@pytest.mark.parametrize("option", [[], ["--reference"]])
def test_a_table_gives_the_cases_and_the_compared_counts(tmp_path, capsys, suite, option):
    (table := tmp_path / "table.csv").write_text("circuit,arch,qiskit\nadder_2,line,1000\n")
    suite().main("", [str(EXAMPLE.parent), *option, str(table), "--effort", "fast"])
    assert re.search(r"^adder_2 +line:\d+ .* equal \| qiskit 1000 ", capsys.readouterr().out, re.MULTILINE)


def test_a_folder_without_the_circuits_is_a_usage_error(tmp_path, capsys):
    with pytest.raises(SystemExit):
        utility.Utility().main("", [str(tmp_path)])
    assert "qft_N032" in capsys.readouterr().err


def test_t_gates_are_compared_at_the_same_distance(capsys):
    rotations.main([str(EXAMPLE.with_name("qft_6.qasm"))])
    output = capsys.readouterr().out
    assert (
        re.search(r"^qft_6 .* equal within .*, measured", output, re.MULTILINE) and "0 not proved" in output
    )


def test_a_lowered_matrix_is_proved_from_its_files(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["matrices", "--only", "controlled_2", "--lowered", "--effort", "fast"])
    matrices.main()
    assert "2 of 2 cases proved equal" in capsys.readouterr().out
