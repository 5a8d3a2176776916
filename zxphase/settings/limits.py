"""What each effort spends, and the thresholds that turn a method on or off.

Work is counted in nanoseconds of one typical core. Each method estimates its own from the steps that it
takes and never reads a clock, so a result does not depend on the machine.
"""

import math
from typing import Any

US, MS, SECOND = 10**3, 10**6, 10**9
_ENDLESS = 1 << 60
# Fields of `Tuning`. These gave the fewest gates for their time, over many circuits and devices.
_QUICK_WINDOWS = dict(beam=5, max_width=4, min_gates=5, max_gates=10, stride=3, uphill=40, warmth=70)
_QUICK_WINDOWS |= dict(target_weight=11, event_weight=21, bit_weight=8)


class Effort:
    """A column of the table below. `seconds` is a time limit that the methods' work must fit."""

    def __init__(self, name: str, seconds: float | None = None) -> None:
        def by(fast: Any, default: Any, high: Any) -> Any:
            return {"fast": fast, "default": default, "high": high}[name]

        self.name = name
        self.work: int = by(6 * MS, 3500 * MS, 70 * SECOND)  # of the race, for a circuit of ordinary size
        self.least_per_gate: int = by(125 * US, 400 * US, 15 * MS)  # what a large circuit gets instead
        self.most_per_gate: int = by(200 * US, 60 * MS, 1200 * MS)  # what a small one can use
        self.race_share: float = by(0.85, 1.0, 1.0)  # of that; the starts take their shares of the whole
        self.routed_share: float = by(1.0, 0.75, 2 / 3)  # of a quick routing's gates, that more work leaves
        self.probes: bool = by(False, True, True)  # whether a short search may show that more is in vain
        self.routes_again: bool = by(False, True, True)  # a circuit that has a start, however cheap that is
        self.doubtful_layers: bool = by(False, True, True)  # whether Parity Twine tries small, unclear ones
        self.starts: int = by(2, 16, 64)  # routed circuits in the race
        self.searches: int = by(1, 2, 8)  # independent runs of a method
        self.lowerings: int = by(2, 5, 6)  # of multi-controlled gates, each tried at the effort "fast"
        self.fit_parameters: int = by(256, 1024, 1024)  # of one fit; a larger state or matrix is split
        self.samples_blocks: bool = by(True, False, False)  # whether slices must show that there are any
        self.block_guesses: int | None = by(None, 32, 256)  # at a small block with one gate less
        self.windows: dict[str, int] = by(_QUICK_WINDOWS, {"uphill": 30}, {"uphill": 30, "beam": 16})
        self.piece: int = by(350, 700, 700)  # items; the pieces of a longer circuit are searched side by side
        self.t_moves: int = by(0, 12, 120)  # moves that save T gates, tried among the starts
        self.t_work: int = by(200 * MS, 3 * SECOND, 60 * SECOND)  # of the objective "t"
        self.t_work_per_gate: int = by(100 * US, MS, 20 * MS)  # what a circuit with many T gates gets instead
        self.t_patience: int = by(0, 12, 400)  # attempts in a row that may bring nothing
        self.t_lanes: int = by(1, 2, 8)  # attempts side by side
        self.merge_proof: int = by(
            0, 4 * SECOND, 16 * SECOND
        )  # for proving that T gates on equal values merge
        self.network_work: int = by(36 * MS, 6300 * MS, 126 * SECOND)  # at most, for one Pauli network
        self.region_gates: int = by(32, 20, 12)  # a region with fewer is left to the windows
        self.region_waste: float = by(2.5, 1.2, 1.0)  # and so is one within so many times its lower bound
        self.doubtful_regions: bool = by(False, True, True)  # whether those that promise little are tried
        self.refines_regions: bool = by(False, True, True)  # whether a quick synthesis is followed by another
        self.steerings: bool = by(False, True, True)  # whether a small table's beam is steered several ways
        self.parity_work: int = by(40 * MS, 500 * MS, 12 * SECOND)  # for one parity table
        self.parity_beam: int = by(32, 1024, 16384)
        self.parity_beam_per_gate: int = by(1, 16, 256)  # a short network gains nothing from a wide beam
        self.linear_work: int = by(9 * MS, 240 * MS, 3 * SECOND)  # for one linear map
        self.linear_beams: tuple[int, int] = by((2, 4), (32, 8), (256, 12))  # outer and inner
        self.linear_inverse: bool = by(False, True, True)  # whether the inverse map is solved too
        self.synthesis = name  # the effort for tables and linear maps
        self.share = 1.0  # of the work, which is cut where there is nothing to gain
        self._most_work = _ENDLESS
        if seconds is not None:
            self._fit(int(min(seconds * SECOND, _ENDLESS)))

    def _fit(self, work: int) -> None:
        """Most methods cannot be cut short, so they must not set out on more than this."""
        default, high = Effort("default"), Effort("high")
        searches = max(2, min(self.searches, work // self.work))
        self.searches, self._most_work = min(self.searches, searches), work // searches
        self.t_moves = min(self.t_moves, max(default.t_moves, self.t_moves * work // self.work))
        if work < 10 * default.parity_work:
            self.synthesis, self.fit_parameters = "fast", Effort("fast").fit_parameters
        elif work < 5 * high.parity_work and self.name == "high":
            self.synthesis = "default"

    def work_for(self, gates: int) -> int:
        work = min(max(self.work, self.least_per_gate * gates), self.most_per_gate * gates)
        return min(int(self.share * work), self._most_work)

    def patience_for(self, gates: int) -> int:
        """How long the race may go without progress."""
        return max(min(self.work, self.work_for(gates)) * 35 // 100, self.least_per_gate * gates // 5)


class Tolerance:
    """The shares that steps may take of the tolerance that is left when their turn comes."""

    rounding = 5e-9  # a distance, kept from the start for the steps that compute angles from matrices
    fermions = 0.3
    blocks = 0.4
    aligning = 0.5
    snapping = 1.0  # no later step approximates, but in a Clifford+T basis
    before_words = 1 / 16  # of each share above is left in that basis: half of it all costs a word 3 T gates
    tilts = 0.6  # of an even share, for each: they use half of it, and a bit of theirs costs one T gate
    words = 0.999  # the rest is room for the checks of the links before


class Skipped(Exception):
    """A method does not run. The message says why, and goes into the explanation.

    A method `is_idle` if the circuit or the options give it nothing to work on.
    """

    def __init__(self, reason: str, is_idle: bool = False) -> None:
        super().__init__(reason)
        self.is_idle = is_idle


def require(condition: object, otherwise: str) -> None:
    """Skip a method that has nothing to work on. A `Limit` skips one that might have gained."""
    if not condition:
        raise Skipped(otherwise, is_idle=True)


class Limit:
    """The range of a `measure` in which a method runs, and the `reason` for not running it outside."""

    def __init__(self, measure: str, reason: str, least: float = -math.inf, most: float = math.inf) -> None:
        self.measure, self.reason, self.least, self.most = measure, reason, least, most

    def allows(self, value: float) -> bool:
        return self.least <= value <= self.most

    def refusal(self, value: float) -> str:
        side, bound = ("under", self.least) if value < self.least else ("over", self.most)
        return f"{self.reason} ({self.measure}: {value:.4g}, {side} {bound:g})"

    def require(self, value: float) -> None:
        if not self.allows(value):
            raise Skipped(self.refusal(value), is_idle=value < self.least / 2)


class Limits:
    """Gates are two-qubit gates here."""

    numeric_tolerance = Limit("tolerance", "its rounding would not fit the tolerance", least=1e-10)
    compiled_check = Limit("all gates of two circuits", "Python folds so few in milliseconds", least=8000)

    matrix_qubits = Limit("qubits", "its matrix would be too large", most=8)
    object_state_qubits = Limit("qubits", "its state would be too large", most=14)
    start_qubits = Limit("qubits", "simulating a wider start would slow every circuit", most=12)
    block_gates = Limit("gates", "KAK and the windows do as well on a short block", least=7)
    block_share = Limit("gates to a generic block's", "so short a block hides no structure", least=1 / 3)
    long_block_share = Limit("share of the gates", "only the long blocks are scanned again", least=0.7)
    block_angles = Limit("general angles a gate", "the search sees the structure of the block", least=0.75)
    block_failures = Limit("fits without a gain", "the shorter ones will fail too", most=2)
    block_misses = Limit("blocks in a row that stay", "the shorter ones are no better", most=8)
    thinned_gates = Limit("gates", "deleting gates from a longer block takes too many fits", most=24)
    guessed_share = Limit("share of the gates", "guessing takes too long for a small part", least=0.25)
    fitted_gates = Limit("gates fitted so far", "smaller fits take a fifth of the time", most=2200)
    tried_state_gates = Limit("gates", "a trial of a longer state as given is slow", most=200)
    state_lead = Limit("share of the gates left", "the states as given will not catch up", least=0.65)
    advised_saving = Limit("share of the gates", "zeros would save too little to say so", least=0.4)
    fermion_share = Limit("share of the gates saved", "the windows find that much themselves", least=0.04)
    fermion_saving = Limit("gates saved", "so many are worth a trial at any share", least=20)
    sparse_strings = Limit("amplitudes", "the walks through their parities take too long", most=96)

    control_scans = Limit("gates times controls", "looking for needless controls takes too long", most=10**6)
    table_controls = Limit("controls", "a table of them all would have too many parities", most=8)
    lowering_lead = Limit("gates to the smallest lowering's", "routing will not make up for it", most=1.7)
    rival_gates = Limit("gates", "of a long circuit's forms, only the most promising is tried", most=10_000)

    aligned_share = Limit("share of the angles between axes that snap", "its axes are general", least=0.25)
    aligned_rounding = Limit("rounding to its allowance", "it would not fit the tolerance", most=1)
    aligned_size = Limit("share of the gates or rotations left", "there is little to undo", most=0.9)

    trivial_share = Limit("share of the gates left", "too many go for the rest to route worse", least=0.5)
    state_gates = Limit("gates", "too few Clifford gates act on zeros alone", least=2)
    state_qubits = Limit("qubits", "a search for so wide a state takes minutes", most=300)

    merge_t_gates = Limit("T gates", "it takes two Toffolis to merge anything", least=14)
    merge_t_share = Limit("T gates' share of the rotations", "too few T gates to be worth it", least=0.1)
    merge_proof = Limit("work to that of this effort", "its proof would take too long", most=1)
    reduced_t_gates = Limit("T gates so far", "proving a longer reduction takes minutes", most=3000)
    t_move_rotations = Limit("rotations", "each move is proved on the whole circuit", most=500)

    rival_rotations = Limit("rotations to the fewest", "merging seldom saves so many", most=6)
    word_distance = Limit("distance a rotation", "double precision cannot prove so near a word", least=1e-12)

    kak_saving = Limit("share of the gates", "the KAK step after the search saves so few too", least=0.002)
    probe_gain = Limit("share gained", "the circuit is worth the full search", most=0.002)
    sampled_length = Limit("length to its samples'", "a shorter circuit is tried whole", least=3)
    rival_lead = Limit("gates to the best start's", "another start is too far ahead", most=1.5)
    race_lead = Limit("gates to the leader's", "the windows would not close the gap", most=1.8)
    race_slack = Limit("gates beyond that lead", "a start so close always takes part", most=100)
    race_gain = Limit("share gained", "less does not count as progress", least=0.002)
    excess_rotations = Limit(
        "rotations beyond two a gate", "they leave the windows little to find", most=8000
    )
    flat_layer = Limit("gates that a layer is worth", "the race itself can trade depth for gates", least=2)
    cluster_wires = Limit("wires", "on so few, a window finds its gates close together", least=25)
    replaced_gates = Limit("gates", "a longer circuit is not placed once more", most=500)

    clifford_wires = Limit("wires", "a window sees the whole of a narrower Clifford", least=5)
    clifford_gates = Limit("gates", "the windows do as well on a short Clifford", least=16)
    clifford_density = Limit("gates a wire", "ladders and layers have little to gain", least=3)
    clifford_estimate = Limit("estimate to gates", "synthesis is unlikely to save a gate", most=1.25)
    clifford_estimate_placed = Limit("estimate to gates", "routing will not add so many", most=2.5)
    clifford_estimate_routed = Limit("estimate to gates", "it may be synthesised already", most=0.7)
    clifford_share = Limit("share of the gates", "long Clifford stretches hold too little", least=0.03)
    clifford_share_placed = Limit("share of the gates", "the circuit is not mostly Clifford", least=0.7)
    clifford_share_again = Limit("share of the gates", "the windows gain more from the SWAPs", least=0.3)
    clifford_runs = Limit("runs of gates for a stretch", "many short runs are better routed", most=8)
    sparse_clifford = Limit("share of its blocks in use", "no structure is left; 15/16 is random", most=0.6)
    clifford_fill = Limit("gates to the wires squared", "no placement helps so dense a Clifford", most=0.2)

    network_gates = Limit("gates", "the windows do as well on a small circuit", least=200)
    network_depth = Limit("gates a qubit", "the closing Clifford would cost more than is saved", least=10)
    network_density = Limit("gates a rotation", "the rotations are cheap already", least=3)
    network_growth = Limit("gates to the input's", "routing seldom leaves more", most=1.6)

    layer_share = Limit("share of the terms in layers", "there is no QFT or dense layer", least=0.4)
    layer_share_sampled = Limit("share in layers", "samples of the circuit show no dense layer", least=0.2)
    layer_share_fast = Limit("share of the terms in layers", "this effort takes only clear cases", least=0.75)
    layer_fill_fast = Limit("share of its pairs in use", "this effort takes only clear cases", least=0.5)
    small_layer = Limit("terms", "a larger layer is tried at any effort", most=44)
    layer_crowd = Limit("share of the terms among many partners", "no layer can be dense", least=0.2)
    layer_hubs = Limit("hubs", "a layer with fewer is as cheap when routed", least=3)
    layer_partners = Limit("partners in one run", "a qubit with fewer is in no dense layer", least=3)
    layer_failures = Limit("attempts without a layer", "the rest is better routed", most=20)
    layer_fill = Limit("share of its pairs in use", "routing a sparse layer is cheaper", least=0.25)
    band_fill = Limit("share of the band in use", "its ladders would mostly run for nothing", least=0.7)
    band_width = Limit("share of the pairs in the band", "it saves too little for its depth", most=0.75)
    band_wires = Limit("wires a qubit", "its ladders would pass too many other qubits", most=2.5)
    chain_saving = Limit("share of the gates saved", "the windows find that much themselves", least=0.1)
    chain_room = Limit("share left", "another start has halved the gates, which is its best", least=0.5)
    layer_repeats = Limit("blocks to the first layer's", "too few follow to reuse its SWAPs", least=1.5)
    term_growth = Limit("terms' gates to the input's", "terms lose what their ladders shared", most=1.6)
    term_run_saving = Limit("share of the gates", "KAK shortens its long runs on one pair", most=0.05)

    region_qubits = Limit("qubits", "with so short parities, the linear maps would cost too much", most=28)
    region_density = Limit("gates a rotation", "parities this short gain little", least=2.5)
    region_share = Limit("share of the gates", "a small region gets only a quick synthesis", least=0.4)
    dense_region_share = Limit("share of the gates", "even a dense one does, if it is tiny", least=0.1)
    dense_region_waste = Limit("gates to the lower bound", "the region is not dense", least=3)
    region_gap = Limit("gates to a quick synthesis's", "more effort seldom closes that gap", least=0.7)
    region_failures = Limit("failures in a row", "the less wasteful regions will fail too", most=6)

    beam_width = Limit("states", "on a device, a narrower beam loses to the paper's algorithm", least=3)
    beam_gates = Limit("gates a state", "on a large device, the paper's algorithm may then win", most=100)
    full_table = Limit("share of all parities", "on a fuller table, the paper's algorithm may win", most=0.9)
    steered_parities = Limit("parities a qubit", "the closing map is a small part of the cost", most=2)
    network_rotations = Limit("rotations", "the windows do as well on a small parity network", least=17)

    long_routing = Limit("blocks a qubit", "routing back and forth finds a better layout", least=200)
    far_sight = Limit("blocks on several qubits", "a short circuit does as well without", least=1500)
    path_meetings = Limit("meetings a qubit", "only chains and hubs go best along a plain path", most=5)
    leafy_wires = Limit("wires", "a better tree is not worth compiling the annealer", least=17)
    twice_routed_gates = Limit("gates", "routing each form of a longer circuit takes too long", most=3000)
    twice_routed_share = Limit("share of the gates left", "the circuit as given would lose", least=0.92)
    second_routing = Limit("gates to those unrouted", "this effort routes twice only if it is dear", least=3)
    forecast_gates = Limit("gates", "the windows change a small circuit too much for a forecast", least=151)
    halving_density = Limit("gates a rotation", "only long ladders can be halved by windows", least=3)
    halving_work = Limit("work a gate", "the windows lack the work to halve it", least=700 * US)
    rerouted_gates = Limit("gates", "a large circuit is routed again only after a gain", most=800)
    rerouted_share = Limit("share of the gates left", "the circuit as given is routed already", most=0.985)

    init_gain = Limit("gates to those of the circuit as written", "that is within the noise", most=0.97)

    edge_error = Limit("error to the median", "a way round the edge is seldom dearer", most=7)
    site_room = Limit("wires a qubit", "dropping the edge would leave no room to route", least=1.15)
