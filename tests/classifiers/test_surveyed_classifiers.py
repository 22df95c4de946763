import numpy as np
import pytest
from scipy.stats import entropy, multivariate_normal

from raga_bench.classifiers.distribution_knn import DistributionKNN
from raga_bench.classifiers.dyad_models import MODELS, DyadModels
from raga_bench.classifiers.intonation_neighbour import IntonationNeighbour, intonation_distances
from raga_bench.classifiers.raga_automaton import AutomatonClassifier
from raga_bench.classifiers.scale_matcher import ScaleMatcher
from raga_bench.classifiers.sigmoid_network import SigmoidNetwork
from raga_bench.classifiers.two_kernel_svm import TwoKernelSVM
from raga_bench.errors import UserError
from raga_bench.music.names import find_raga
from raga_bench.music.swaras import parse_sargam


def shares(sargam):
    counts = np.bincount(np.array(parse_sargam(sargam)) % 12, minlength=12)
    return counts / counts.sum()


def test_scales_come_from_the_catalogue_and_are_learnt_only_where_it_has_none():
    names = ["Bhupali", "Deshkar", "Yaman", "Newly made"]
    ragas = {name: find_raga(name, "hindustani") for name in names[:3]}
    X = np.array([shares("S m")] * 3 + [shares("S r g P d")])
    queries = np.array([shares(s) for s in ("S R G P D", "S R G M P N", "S r g P d")])
    details = ScaleMatcher().fit(X, names, ragas).predict_details(queries)
    assert details["predicted"].tolist() == ["Bhupali", "Yaman", "Newly made"]
    assert details["mismatches"].tolist() == [0, 1, 0]
    assert details["ragas_with_scale"].tolist() == [2, 1, 1]
    assert details["swaras"][1] == "S R G M P N"
    assert ScaleMatcher(scales="learnt").fit(X, names, ragas).scales_[0].sum() == 2


def test_equally_near_scales_are_told_apart_by_how_much_melody_they_hold():
    model = ScaleMatcher().fit(np.array([shares("S g"), shares("S G")]), ["flat", "natural"])
    assert model.predict(np.array([shares("S g G G")])).tolist() == ["natural"]


def test_belles_distance_by_hand():
    a, b = np.zeros((2, 12, 4))
    a[0], a[7] = [0, 0, 5, 0.5], [3, 4, 5, 0.5]
    b[0], b[7] = [0, 0, 5, 0.75], [0, 0, 5, 0.25]
    terms = np.array([0.25 * np.log2(1.5), 0.25])
    weights = {"pcd": [1, 1], "intonation": [0.25, np.hypot(5, 0.25)]}
    for name, weight in weights.items():
        found = intonation_distances(a, np.array([a, b]), distance=name, least_share=1e-4)
        assert found == pytest.approx([0, terms @ weight])


def test_intonation_separates_what_shares_alone_confuse():
    query, alike, sharper = np.zeros((3, 12, 4))
    query[4], alike[4], sharper[4] = [-15, -15, 5, 0.5], [-15, -15, 5, 0.4], [20, 20, 5, 0.45]
    for distance, answer in {"intonation": "alike", "pcd": "sharper"}.items():
        model = IntonationNeighbour(distance=distance).fit([alike, sharper], ["alike", "sharper"])
        assert model.predict([query]).tolist() == [answer]


def clusters(seed):
    rng = np.random.default_rng(seed)
    y = np.repeat(list("abc"), 12)
    return np.repeat(np.eye(3, 6), 12, axis=0) + rng.normal(0, 0.05, (36, 6)), y


@pytest.mark.parametrize(
    "model",
    [
        *(DyadModels(model=name, n_trees=10, random_state=0) for name in MODELS),
        DyadModels(model="mvn", n_components=50),
        SigmoidNetwork(outputs="single", random_state=0),
    ],
    ids=repr,
)
def test_plain_clusters_are_learnt(model):
    assert model.fit(*clusters(0)).score(*clusters(1)) == 1


def test_mvn_is_the_map_rule_with_one_covariance():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1, 2], [40, 15, 5])
    X, queries = rng.normal(size=(60, 3)) + y[:, None], rng.normal(1, 2, (200, 3))
    means = np.array([X[y == label].mean(axis=0) for label in range(3)])
    covariance = np.cov((X - means[y]).T, bias=True)
    densities = [multivariate_normal(mean, covariance).pdf(queries) for mean in means]
    expected = (np.transpose(densities) * np.bincount(y)).argmax(axis=1)
    assert DyadModels(model="mvn").fit(X, y).predict(queries).tolist() == expected.tolist()


def test_pca_keeps_the_direction_of_most_variance_only():
    X, y = np.array([[-9.0, -1], [9, -1], [-4, 1], [4, 1]]), ["low", "low", "high", "high"]
    query = [[6.4, -2]]
    assert DyadModels(model="knn").fit(X, y).predict(query).tolist() == ["low"]
    assert DyadModels(model="knn", n_components=1).fit(X, y).predict(query).tolist() == ["high"]


def tune(profile, ngrams):
    return {
        "profile": np.array(profile),
        "ngram_ids": np.array(list(ngrams), dtype=np.int32),
        "ngram_shares": np.array(list(ngrams.values())),
    }


def test_the_two_kernels_by_hand():
    p, q, r = [0.5, 0.5], [0.2, 0.8], [0.6, 0.4]
    model = TwoKernelSVM(profile_weight=0.25).fit(
        [tune(p, {1: 1.0}), tune(q, {2: 1.0})], ["p", "q"]
    )
    kl = [entropy(a, b) + entropy(b, a) for a, b in ((r, p), (r, q), (p, q))]
    # N-gram 9 is in no training item, and still adds to the distance.
    expected = 0.25 * np.exp(-np.array(kl[:2]) / kl[2]) + 0.75 * np.exp(-np.array([0.5, 1.5]) / 2)
    assert model.kernel([tune(r, {1: 0.5, 9: 0.5})])[0] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("weight", "answer"), [(1, "p"), (0, "q")])
def test_the_weight_decides_which_kernel_is_heard(weight, answer):
    X = [tune([0.5, 0.5], {1: 1.0}), tune([0.2, 0.8], {2: 1.0}), tune([0.9, 0.1], {3: 1.0})]
    model = TwoKernelSVM(profile_weight=weight).fit(X, ["p", "q", "r"])
    assert model.predict([tune([0.5, 0.5], {2: 1.0})]).tolist() == [answer]


@pytest.fixture(scope="module")
def surfaces():
    values = np.random.default_rng(0).random((12, 120, 120), dtype=np.float32) ** 4 + 1e-3
    return values / values.sum(axis=(1, 2), keepdims=True)


@pytest.mark.parametrize(
    ("distance", "plain"),
    [
        ("euclidean", lambda a, b: np.linalg.norm(a - b, "fro")),
        ("bhattacharyya", lambda a, b: -np.log(np.sqrt(a * b).sum())),
        ("symmetric_kl", lambda a, b: ((a - b) * np.log(a / b)).sum()),
    ],
)
def test_the_distances_between_surfaces(surfaces, distance, plain):
    query, known = (surfaces[0] + surfaces[11]) / 2, surfaces[1:]
    model = DistributionKNN(distance=distance, smoothing=1e-9).fit(known, np.arange(1, 12))
    details = model.predict_details(query[None])
    assert details["predicted"].tolist() == [11]
    assert details["distance"] == pytest.approx(plain(query.astype(float), known[-1]), rel=1e-3)


def test_a_tonic_is_found_even_for_a_raga_that_training_lacks(surfaces):
    model = DistributionKNN().fit(surfaces[:2], ["a", "b"])
    query = np.roll(surfaces[1], (7, 7), (0, 1))
    assert model.search_tonic([query], np.array(["c"]))["tonic_cents"].tolist() == [70]


@pytest.mark.parametrize(
    "model",
    [
        ScaleMatcher(),
        IntonationNeighbour(),
        SigmoidNetwork(),
        DyadModels(),
        TwoKernelSVM(),
        AutomatonClassifier(),
        DistributionKNN(),
    ],
    ids=repr,
)
def test_another_methods_feature_is_refused(model):
    with pytest.raises(UserError, match="needs"):
        model.fit(np.ones((2, 3, 5)), ["a", "b"])
