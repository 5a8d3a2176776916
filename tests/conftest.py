import gc


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk all of Qiskit, Numba and the tests again
