Maximize
 objective: + c
Subject To
 edge: + c - p_1 <= 0
 path: + c - 1/2 p_1 - p_2 <= 0
 total: + p_1 + p_2 <= 1
Bounds
End
