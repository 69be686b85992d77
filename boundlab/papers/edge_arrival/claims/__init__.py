"""The paper's claims, in its order."""

from . import general_bound, lower_bounds, upper_bounds

paths_lower = lower_bounds.paths_lower
paths_cover = lower_bounds.paths_cover
forest_lower = lower_bounds.forest_lower
degree_lower = lower_bounds.degree_lower

paths_upper = upper_bounds.paths_upper
forest_upper = upper_bounds.forest_upper
degree_program = upper_bounds.degree_program
degree_upper = upper_bounds.degree_upper

fibonacci = general_bound.fibonacci
golden_limit = general_bound.golden_limit
general_upper = general_bound.general_upper
