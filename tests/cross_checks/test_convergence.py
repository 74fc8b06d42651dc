"""R-hat and the effective sizes against ArviZ 0.23.4: `rhat` by its method "rank", `ess` by "bulk" and "tail"."""

import numpy as np
import pytest

from uspcal.cross_checks.bayesian.convergence import bulk_ess, r_hat, tail_ess

DIAGNOSTICS = (r_hat, bulk_ess, tail_ess)


def chains_by_kind(chains, length):
    # NumPy keeps the legacy generator's stream the same from one version to the next.
    random = np.random.RandomState(2021)

    def autoregressive(correlation):
        values = random.standard_normal((chains, length))
        for step in range(1, length):
            values[:, step] += correlation * values[:, step - 1]
        return values

    is_first = np.arange(chains)[:, None] == 0
    return {
        "independent": autoregressive(0),
        "autocorrelated": autoregressive(0.9),
        "antithetic": autoregressive(-0.7),
        "heavy-tailed": autoregressive(0.5) / autoregressive(0.5),
        "shifted": autoregressive(0.3) + 2 * is_first,
        "wider": autoregressive(0.3) * (1 + 3 * is_first),
        "drifting": autoregressive(0.3) + np.linspace(0, 3, length),
        "tied": np.round(autoregressive(0.6)),
    }


# By chains and draws: R-hat, the bulk size and the tail size.
ARVIZ = {
    (4, 1000): {
        "independent": (1.0000609698, 3690.4697802, 3739.954329),
        "autocorrelated": (1.0129642461, 250.57789519, 379.49507941),
        "antithetic": (1.0013795475, 14408.239965, 3008.4583635),
        "heavy-tailed": (1.0005295744, 3483.4317459, 3625.2801639),
        "shifted": (1.3276671683, 9.8190799767, 40.578593304),
        "wider": (1.2354845617, 2278.9297254, 30.409785781),
        "drifting": (1.2295818245, 12.271011194, 94.768310821),
        "tied": (1.0003741918, 1011.0135997, 1716.5597829),
    },
    (64, 101): {
        "independent": (0.99957103203, 6535.5411888, 6389.6598715),
        "autocorrelated": (1.2061548161, 241.380803, 490.89420339),
        "antithetic": (1.017312417, 24359.551833, 5242.6070297),
        "heavy-tailed": (1.0064131449, 5846.2029414, 6414.2061226),
        "shifted": (1.0261508898, 1752.716041, 1993.2372253),
        "wider": (1.0241142257, 3547.2540546, 2910.1133741),
        "drifting": (1.213132845, 216.78055226, 1296.1421435),
        "tied": (1.0282567116, 1864.7280644, 3059.957506),
    },
    (2, 12): {
        "independent": (0.99321690302, 33.125069801, 22.978723404),
        "autocorrelated": (2.5426870839, 6.8061042246, 14.794520548),
        "antithetic": (1.1218155814, 33.125069801, 22.978723404),
        "heavy-tailed": (1.0624933361, 31.907222169, 33.125069801),
        "shifted": (1.8324075556, 8.0473027502, 22.978723404),
        "wider": (1.1175125475, 33.125069801, 33.125069801),
        "drifting": (1.2639709844, 12.656934221, 14.794520548),
        "tied": (1.201335385, 11.679474954, 14.794520548),
    },
}


@pytest.mark.parametrize("shape", ARVIZ, ids=str)
def test_the_figures_are_those_of_arviz(shape):
    kinds = chains_by_kind(*shape)
    draws = np.stack([kinds[kind] for kind in ARVIZ[shape]], axis=-1)
    found = np.column_stack([diagnostic(draws) for diagnostic in DIAGNOSTICS])
    np.testing.assert_allclose(found, list(ARVIZ[shape].values()), rtol=1e-9)


@pytest.mark.filterwarnings("error")
def test_a_constant_parameter_has_converged():
    draws = np.full((4, 50, 1), 0.1)
    assert [diagnostic(draws).item() for diagnostic in DIAGNOSTICS] == [1, 200, 200]


@pytest.mark.filterwarnings("error")
def test_chains_stuck_apart_have_not_converged():
    draws = np.broadcast_to(np.arange(4.0)[:, None, None], (4, 50, 1))
    assert r_hat(draws).item() == np.inf
    assert bulk_ess(draws).item() < 5
    assert tail_ess(draws).item() < 5


@pytest.mark.parametrize("diagnostic", DIAGNOSTICS)
@pytest.mark.parametrize("draws", [np.full((4, 50, 1), np.nan), np.zeros((4, 3, 1)), np.zeros((4, 50))])
def test_draws_that_cannot_be_judged_are_refused(diagnostic, draws):
    with pytest.raises(ValueError, match="finite draws"):
        diagnostic(draws)
