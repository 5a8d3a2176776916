"""Devices, judged by PyZX, Qiskit and networkx."""

import pickle

import networkx as nx
import numpy as np
import pytest
from pyzx.routing import architecture, create_architecture
from qiskit.transpiler import CouplingMap

from zxphase import DeviceError
from zxphase.devices.specs import resolve_device


def undirected(pairs):
    return sorted({tuple(sorted(pair)) for pair in pairs})


def edges_in_qubit_numbers(built):
    return undirected(map(built.vertex2qubit, edge) for edge in built.graph.edges())


@pytest.mark.parametrize("name", architecture.architectures)
def test_every_pyzx_architecture_has_pyzx_qubit_numbers(name):
    is_sized = name in architecture.dynamic_size_architectures
    for size in (4, 9, 36) if is_sized else (None,):
        np.random.seed(0)
        built = create_architecture(name, **({"n_qubits": size} if size else {}))
        for arch in (f"{name}:{size}" if size else name, built):
            device = resolve_device(arch, 2)
            assert (device.qubits, device.edges) == (built.n_qubits, edges_in_qubit_numbers(built))


def test_the_random_device_leaves_the_users_generator_alone():
    np.random.seed(5)
    resolve_device("dynamic_density:23", 2)
    assert np.random.random() == np.random.RandomState(5).random_sample()


@pytest.mark.parametrize("distance", [3, 5, 7, 9])
def test_heavy_hex_is_qiskits(distance):
    expected = undirected(CouplingMap.from_heavy_hex(distance).get_edges())
    assert resolve_device(f"heavy_hex:{distance}", 2).edges == expected


@pytest.mark.parametrize(("rows", "columns"), [(3, 4), (4, 3), (1, 5), (5, 1), (64, 64)])
def test_grid_is_qiskits(rows, columns):
    expected = undirected(CouplingMap.from_grid(rows, columns).get_edges())
    assert resolve_device(f"grid:{rows}x{columns}", 2).edges == expected


def test_melbourne_is_a_ladder_with_a_tail_at_each_end():
    expected = nx.ladder_graph(6)
    expected.add_edges_from([(0, 12), (11, 13)])
    assert nx.is_isomorphic(nx.Graph(resolve_device("ibmq_melbourne", 14).edges), expected)


@pytest.mark.parametrize(
    ("spec", "width", "qubits"),
    [
        ("all", 7, 7),
        (None, 7, 7),
        ("line", 7, 7),
        ("square", 9, 9),
        ("square", 10, 16),
        ("heavy_hex", 20, 57),
        ("circle", 2, 2),
        ("line", 1, 1),
        ("heavy_hex", 1, 1),
    ],
)
def test_a_family_without_a_size_fits_the_circuit(spec, width, qubits):
    assert resolve_device(spec, width).qubits == qubits


def test_distances_are_networkxs_and_survive_pickling():
    device = pickle.loads(pickle.dumps(resolve_device("ibm_rochester", 2)))
    expected = nx.floyd_warshall_numpy(nx.Graph(device.edges), range(device.qubits))
    assert np.array_equal(device.distances, expected)


STAR = [(2, 0), (2, 1), (3, 2)]


@pytest.mark.parametrize(
    "arch",
    [STAR, STAR + STAR, set(STAR), np.array(STAR), nx.Graph(STAR), nx.MultiDiGraph(STAR), CouplingMap(STAR)],
)
def test_a_users_graph_keeps_its_numbers(arch):
    assert resolve_device(arch, 4).edges == undirected(STAR)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [" [[2,0],\n[2,1],[3,2]]", "# star\r\n2 0\r\n\r\n2,1\r\n3\t2 # last"])
def test_edge_list_files(tmp_path, text, encoding):
    path = tmp_path / "star"
    path.write_bytes(text.encode(encoding))
    assert resolve_device(path, 4).edges == resolve_device(str(path), 4).edges == undirected(STAR)


@pytest.mark.parametrize(
    ("arch", "cause"),
    [
        ("ibm_tokyo", "did you mean ibm_q20_tokyo"),
        ("", "unknown device"),
        ("a\nb\0", "unknown device"),
        ("line:2", "3 qubits, but device line:2 has only 2"),
        ("line:0", "positive"),
        ("line:-3", "positive"),
        ("line:" + "9" * 5000, "positive"),
        ("line:100000000", "limit"),
        ("grid:99999x99999", "limit"),
        ("heavy_hex:99999", "limit"),
        ("dynamic_density:1000", "limit"),
        ("grid:4", "ROWSxCOLUMNS"),
        ("square:10", "9 or 16"),
        ("heavy_hex:4", "odd"),
        ("ibm_qx2:5", "fixed size"),
        ([], "no edges"),
        ([(0, 1), (1, 1)], "itself"),
        ([(0, 1, 2)], "pair"),
        ([0, 1], "pair"),
        ([(0, -1)], "whole number"),
        ([(0, 1.5)], "whole number"),
        ([(False, True)], "whole number"),
        ([(0, 10**12)], "limit"),
        (nx.grid_2d_graph(2, 2), "whole number"),
        ([(0, 1, 0.1, 0.2)], "pair"),
        ("fake_turin", "did you mean fake_torino"),
        (7, "arch is a spec"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_bad_devices_get_one_line(arch, cause):
    with pytest.raises(DeviceError, match=cause) as caught:
        resolve_device(arch, 3)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1\n1 x", ":2: expected two"),
        ("[[0,1],\n[1,,]]", ":2: malformed"),
        ("[" * 99999, "list of pairs"),
        ("", "no edges"),
    ],
    ids=["line", "json", "nested", "empty"],
)
def test_bad_files_say_where(tmp_path, text, cause):
    (tmp_path / "edges").write_text(text)
    with pytest.raises(DeviceError, match=cause):
        resolve_device(tmp_path / "edges", 2)


@pytest.mark.parametrize(
    ("spec", "name"),
    [("torino", "fake_torino"), ("ibm_sherbrooke", "fake_sherbrooke"), ("FakeManilaV2", "fake_manila")],
)
def test_an_ibm_name_suggests_its_snapshot(spec, name):
    with pytest.raises(DeviceError, match=f"did you mean {name}"):
        resolve_device(spec, 1)
