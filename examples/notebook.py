# %% [markdown]
# # uspcal in a notebook
#
# Open this file as a notebook in VS Code, or in Jupyter with Jupytext. It also runs as a script.
# The data are those of the medical liability study: `configs/data/README.md` gives their source.

# %%
from pathlib import Path

import pandas as pd

import uspcal
from uspcal import cross_checks

root = Path(__file__).parents[1] if "__file__" in globals() else Path()
configs = next(folder / "configs" for folder in (root, root / "..") if (folder / "configs").is_dir())

# %% [markdown]
# ## A whole study

# %%
results = uspcal.run_study(configs / "medical_liability.yaml")
print(results)

# %%
results.plot()

# %% [markdown]
# ## Two methods for reserve risk, on DataFrames

# %%
runoff = pd.read_csv(configs / "data" / "medical_liability_net_runoff.csv")
paid = pd.read_csv(configs / "data" / "medical_liability_net_paid.csv")
setting = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 999}

lognormal = uspcal.lognormal_reserve(runoff, **setting)
merz_wuthrich = uspcal.merz_wuthrich(paid, **setting)
pd.concat([lognormal.to_frame(), merz_wuthrich.to_frame()])

# %% [markdown]
# The charts are those of the dossier. `savefig` writes them to a file.

# %%
lognormal.plot()

# %% [markdown]
# ## A cross-check of the reserve

# %%
mack = cross_checks.mack(cross_checks.triangle(paid))
mack.plot()
