"""The publications in which the report's criteria are stated."""

from __future__ import annotations

ADJUSTMENT = (
    "The adjustment criterion: Perković, Textor, Kalisch and Maathuis (2018), Complete graphical "
    "characterization and construction of adjustment sets in Markov equivalence classes of "
    "ancestral graphs."
)
ADJUSTMENT_IN_MPDAGS = (
    "Adjustment with background knowledge: Perković, Kalisch and Maathuis (2017), Interpreting and "
    "using CPDAGs with background knowledge."
)
MINIMAL_SETS = (
    "Minimal sets: van der Zander, Liśkiewicz and Textor (2019), Separators and adjustment sets in "
    "causal graphs: complete criteria and an algorithmic framework."
)
SELECTION = (
    "Adjustment under selection: Correa, Tian and Bareinboim (2018), Generalized adjustment under "
    "confounding and selection biases."
)
SINGLE_DOOR = "The single-door criterion for a direct effect: Pearl (2009), Causality."
MOST_PRECISE = (
    "The most precise set: Henckel, Perković and Maathuis (2022), Graphical criteria for efficient "
    "total effect estimation via adjustment in causal linear models."
)
MOST_PRECISE_WITH_HIDDEN_CAUSES = (
    "The most precise set: Runge (2021), Necessary and sufficient graphical conditions for optimal "
    "adjustment sets in causal graphical models with hidden variables."
)
POSSIBLE_EFFECTS = (
    "The possible effects: Guo and Perković (2021), Minimal enumeration of all possible total "
    "effects in a Markov equivalence class."
)
FRONT_DOOR = "The front-door criterion: Pearl (2009), Causality."
ID_ALGORITHM = (
    "The ID algorithm: Shpitser and Pearl (2006), Identification of joint interventional "
    "distributions in recursive semi-Markovian causal models."
)
INSTRUMENTS = (
    "Instruments: Henckel, Buttenschön and Maathuis (2024), Graphical tools for selecting "
    "conditional instrumental sets."
)
SEPARATION = "Independencies by d-separation: Pearl (2009), Causality."
M_SEPARATION = (
    "Independencies by m-separation: Richardson (2003), Markov properties for acyclic directed "
    "mixed graphs."
)
