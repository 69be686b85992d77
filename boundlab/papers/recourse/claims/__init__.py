"""The paper's claims, in its order. Ratios are ALG/OPT unless marked; the paper writes OPT/ALG."""

from . import amp_claims, game_claims, greedy_claims, table_claims

amp = amp_claims.amp
amp_expansion = amp_claims.amp_expansion
greedy = greedy_claims.greedy
l_greedy = greedy_claims.l_greedy
l_greedy_corrected = greedy_claims.l_greedy_corrected
l_greedy_lower = greedy_claims.l_greedy_lower
arrival_lower = game_claims.arrival_lower
l_greedy_beats_amp = table_claims.l_greedy_beats_amp
table = table_claims.table
full_departure = game_claims.full_departure
limited_departure = game_claims.limited_departure
departure_four = game_claims.departure_four
departure_lower = game_claims.departure_lower
