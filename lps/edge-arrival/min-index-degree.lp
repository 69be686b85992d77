Maximize
 objective: + c
Subject To
 sequence_1: + c - p_1 <= 0
 sequence_2: + c - p_2 - 1/2 p_1 <= 0
 sequence_3: + c - p_3 - 1/2 p_1 - 1/2 p_2 <= 0
 total: + p_1 + p_2 + p_3 <= 1
Bounds
End
