"""Where the public circuits lie in their repositories, and the published figures.

A *root* is a checkout of one of these repositories, or a folder of copies that are called NAME.qasm.
"""

import csv
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[3]
Row = dict[str, str]


def _each(pattern: str, names: str) -> dict[str, str]:
    return {name: pattern.format(name) for name in names.split()}


# For each circuit, the glob that finds it in a checkout, without the file's ending.
_PHASEPOLY = "benchmarks/**/{}"  # ruadapt/PhasePoly
STANDARD = _each(
    _PHASEPOLY,
    """adder_8 barenco_tof_10 barenco_tof_3 barenco_tof_4 barenco_tof_5 csla_mux_3 grover_5 ham15-low
    ham15-med hwb6 mod5_4 mod_mult_55 mod_red_21 qaoa_n10_p4 qaoa_n8_p4 qcla_adder_10 qcla_com_7 qcla_mod_7
    rc_adder_6 tof_10 tof_3 tof_4 tof_5 vbe_adder_3 qaoa_n16_p1 qaoa_n24_p1 UCCSD_N6_H3_jordan_wigner
    UCCSD_N6_H3_bravyi_kitaev Adder8 hwb5_53""",
) | {f"gf2_{bits}_mult": _PHASEPOLY.format(f"gf2^{bits}_mult") for bits in (4, 5)}
LARGE = _each(_PHASEPOLY, "Adder16 mod_adder_1024 ham15-high Adder128 mcx_250 shor_15_7 hwb8_113")
LARGE["square_root_n45"] = "large/square_root_n45/square_root_n45"  # pnnl/QASMBench

UTILITY = {  # Qiskit/benchpress
    name: f"benchpress/qasm/{place}"
    for name, place in {
        "qft_N032": "qft/qft_N032",
        "qft_N100": "qft/qft_N100",
        "qaoa_N30": "qaoa/qaoa_barabasi_albert_N30_3reps",
        "qaoa_N100": "qaoa/qaoa_barabasi_albert_N100_3reps",
        "square_heisenberg_N100": "square-heisenberg/square_heisenberg_N100",
        "clifford_20": "clifford/clifford_20_12345",
        "clifford_100": "clifford/clifford_100_12345",
        "dtc_100": "dtc/dtc_100_cz_12345",
        "qv_N032": "qv/qv_N032_12345",
        **_each(
            "qasmbench-large/*/{}",
            "bv_n70 ghz_n127 ising_n98 wstate_n118 knn_n67 qugan_n71 cc_n64 multiplier_n45 adder_n118",
        ),
    }.items()
}

HAMILTONIANS = {  # iqubit-org/phoenix, which has each as OpenQASM and as Pauli strings in JSON
    name: f"benchmarks/hamlib*/*/{stem}"
    for name, stem in {
        "bose_hubbard_28": "BH_D-2_d-4-bh_graph-2D-triag-nonpbc-qubitnodes_Lx-3_Ly-5_U-30_enc-gray_d-4",
        "chemistry_C2_18": "C2-JW-18",
        "chemistry_N2_22": "N2-JW-22",
        "chemistry_NH_14": "NH-JW-14",
        "colouring_72": "binary-color02-dsjc1000.1_k-3-dsjc1000.1",
        "fermi_hubbard_100": "FH_D-1-fh-graph-1D-grid-pbc-qubitnodes_Lx-50_U-2_enc-jw",
        "ising_91": "tfim-graph-2D-triag-pbc-qubitnodes_Lx-13_Ly-13_h-0.1",
        "max3sat_46": "uf100-2-uf100-0396.cnf-46-res",
        "maxcut_40": "graph-gnp_k-4-gnp-k_4_n-40_rinst-07",
        "tsp_49": "TSP_Ncity-7-tsp_prob-lin105_Ncity-7_enc-unary",
    }.items()
} | {
    "uccsd_CH2_JW": "benchmarks/uccsd_*/CH2_cmplt_JW_sto3g",
    "uccsd_H2O_BK": "benchmarks/uccsd_*/NH_cmplt_BK_sto3g",  # 8 electrons in 12 orbitals, like frozen H2O
}

QASMBENCH = _each(  # pnnl/QASMBench
    "small/*/{}",
    """adder_n10 adder_n4 basis_change_n3 basis_test_n4 basis_trotter_n4 bb84_n8 bell_n4 cat_state_n4
    deutsch_n2 dnn_n2 dnn_n8 error_correctiond3_n5 fredkin_n3 grover_n2 hhl_n7 hs4_n4 inverseqft_n4 ipea_n2
    ising_n10 iswap_n2 linearsolver_n3 lpn_n5 pea_n5 qaoa_n3 qaoa_n6 qec_en_n5 qec_sm_n5 qft_n4 qpe_n9 qrng_n4
    quantumwalks_n2 sat_n7 shor_n5 simon_n6 teleportation_n3 toffoli_n3 variational_n4 vqe_n4 wstate_n3""",
)
ROTATIONS = _each(  # pnnl/FTCircuitBench
    "qasm/*/{}",
    """fermi_hubbard_2d_18q heisenberg_1d_64q hhl_7q ising_1d_9q ising_2d_100q qft_18q
    qsvt_bandedcirculant_6q""",
)
_PLACES = STANDARD | LARGE | UTILITY | HAMILTONIANS | QASMBENCH | ROTATIONS


def locate(name: str, roots: Sequence[Path], ending: str = "qasm") -> Path | None:
    """A circuit's file: at its place in a checkout, or else under its own name, up to two folders down."""
    file = f"{name}.{ending}"
    for root in roots:
        if (root / file).is_file():
            return root / file
    patterns = [f"{_PLACES[name]}.{ending}"] if name in _PLACES else []
    for pattern in (*patterns, f"*/{file}", f"*/*/{file}"):
        for root in roots:
            if found := sorted(root.glob(pattern)):
                return found[0]
    return None


def files(paths: Iterable[Path], suite: Iterable[str], only: Sequence[str] | None = None) -> dict[str, Path]:
    """Circuits by name: each given file, the files of a plain folder, and a checkout's part of `suite`.

    `only` narrows the choice, and may name circuits of any suite.
    """
    found = {}
    for path in paths:
        if plain := sorted(path.glob("*.qasm")) if path.is_dir() else [path]:
            found |= {file.stem: file for file in plain}
        else:
            found |= {name: file for name in only or suite if (file := locate(name, [path]))}
    return {name: file for name, file in found.items() if not only or name in only}


def read_table(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


@cache
def published(measure: str) -> dict[str, int]:
    """Each circuit's lowest published count of "two_qubit" gates, "t" gates, or gates for its "state"."""
    rows = read_table(ROOT / "scripts/benchmarks/published.csv")
    return {row["circuit"]: int(row["count"]) for row in rows if row["measure"] == measure}


@cache
def torino() -> list[tuple[int, ...]]:
    """The edges of `fake_torino`, without its error rates."""
    from qiskit_ibm_runtime.fake_provider import FakeTorino

    return sorted({tuple(sorted(edge)) for edge in FakeTorino().coupling_map.get_edges()})
