Maximize
 objective: + c
Subject To
 edge: + c - p_1 <= 0
 comb: + c - 1/2 p_1 - 1/2 p_2 - p_3 <= 0
 gadgets: + c - 1/2 p_1 - 2/3 p_2 - 1/2 p_3 - 1/3 p_4 <= 0
 total: + p_1 + p_2 + p_3 + p_4 <= 1
Bounds
End
